import { BASICS } from "../../guest/basics.ts";
import { entryPoint } from "../../guest/host.ts";
import { harden, hiddenBuiltIns } from "./harden.ts";
import { html, Markup } from "./markup.ts";
import { forgetStandIns, fromWire, toWire } from "./objects.ts";
import { type Factory, factories, Linker, Scope, SHARED_GLOBALS } from "./scope.ts";
import type { Wire } from "./wire.ts";

export type EventMessage =
  | readonly [
      kind: "event" | "top-level",
      scope: number,
      unit: number,
      variables: Readonly<Record<string, Wire>>,
      /** Only on an outermost run: the scopes that have ended since the last. */
      ended: readonly number[] | null,
    ]
  | readonly [kind: "outcome"]
  | readonly [kind: "forget", units: readonly number[]];

/** "pending" asks the host to let promises settle, and then to send "outcome". */
export type EventReply = Wire | readonly ["pending"];

interface Run {
  readonly scope: Scope;
  /** The variables of the run that this one is nested in. */
  readonly outer: object | undefined;
  outcome?: () => unknown;
}

const scopes = new Map<number, Scope>();
const awaited: Run[] = [];
let lastScope: Scope | undefined;

/** Tidies up after the last request here, because a script that is stopped runs no `finally`. */
function beginOutermost(scope: Scope, ended: readonly number[]): void {
  for (let index = 0; index < ended.length; index++) {
    if (scopes.get(ended[index] as number) === lastScope) lastScope = undefined;
    scopes.delete(ended[index] as number);
  }
  if (lastScope) clear(lastScope.variables);
  lastScope = scope;
  awaited.length = 0;
  forgetStandIns();
}

function clear(variables: Record<string, unknown>): void {
  for (const name in variables) delete variables[name];
}

function restore(scope: Scope, outer: object | undefined): void {
  if (!outer) return;
  clear(scope.variables);
  Object.assign(scope.variables, outer);
}

function openScope(id: number): Scope {
  const scope = new Scope();
  scopes.set(id, scope);
  return scope;
}

function run(message: Extract<EventMessage, { length: 5 }>): EventReply | undefined {
  // Every event comes through here, and in QuickJS an iterator or a closure costs as much as a call to the host.
  const { 0: kind, 1: scopeId, 2: unit, 3: variables, 4: ended } = message;
  const scope = scopes.get(scopeId) ?? openScope(scopeId);
  if (ended) beginOutermost(scope, ended);
  const outer = ended ? undefined : { ...scope.variables };
  let result: unknown;
  try {
    for (const name in variables) scope.variables[name] = fromWire(variables[name] as Wire);
    result = scope.run(unit, kind === "top-level" ? scope.globals : undefined);
  } finally {
    if (!(result instanceof Promise)) restore(scope, outer);
  }
  if (result === undefined) return undefined;
  return result instanceof Promise ? awaitResult(result, { scope, outer }) : toWire(result);
}

function awaitResult(result: Promise<unknown>, pending: Run): EventReply {
  awaited.push(pending);
  result.then(
    (value) => {
      pending.outcome = () => value;
    },
    (error) => {
      pending.outcome = () => {
        throw error;
      };
    },
  );
  return ["pending"];
}

function outcomeOfAwaited(): Wire {
  const { scope, outer, outcome } = awaited.pop() as Run;
  restore(scope, outer);
  if (!outcome) throw new Error("The event awaits a promise that nothing will settle");
  return toWire(outcome());
}

export const enter = entryPoint(
  (message: EventMessage): EventReply | undefined => {
    if (message[0] === "outcome") return outcomeOfAwaited();
    if (message[0] !== "forget") return run(message);
    for (const unit of message[1]) factories.delete(unit);
    return null;
  },
  ([unit, factory]: [number, Factory]) => void factories.set(unit, factory),
);

Object.assign(globalThis, BASICS, { html });
// Its callbacks would run during some other visitor's request.
Reflect.deleteProperty(globalThis, "FinalizationRegistry");
harden(SHARED_GLOBALS, Linker, Markup, ...hiddenBuiltIns());
