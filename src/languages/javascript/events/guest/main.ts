import { BASICS } from "../../guest/basics.ts";
import { entryPoint } from "../../guest/host.ts";
import { harden, hiddenBuiltIns } from "./harden.ts";
import { html, Markup } from "./markup.ts";
import { forgetStandIns, fromWire, toWire } from "./objects.ts";
import { type Factory, factories, Scope } from "./scope.ts";
import type { Wire } from "./wire.ts";

export type EventMessage =
  | readonly [
      kind: "event" | "top-level",
      scope: number,
      unit: number,
      variables: readonly (readonly [string, Wire])[],
      /** Only on an outermost run: the scopes that have ended since the last. */
      ended: readonly number[] | null,
    ]
  | readonly [kind: "outcome"]
  | readonly [kind: "forget", units: readonly number[]];

/** "pending" asks the host to let promises settle, and then to send "outcome". */
export type EventReply = Wire | readonly ["pending"];

interface Run {
  restore(): void;
  outcome?: () => unknown;
}

const scopes = new Map<number, Scope>();
const awaited: Run[] = [];
let lastScope: Scope | undefined;

/** Tidies up after the last request here, because a script that is stopped runs no `finally`. */
function beginOutermost(scope: Scope, ended: readonly number[]): void {
  if (lastScope) for (const name in lastScope.variables) delete lastScope.variables[name];
  lastScope = scope;
  awaited.length = 0;
  forgetStandIns();
  for (const id of ended) scopes.delete(id);
}

function run([kind, scopeId, unit, variables, ended]: Extract<EventMessage, { length: 5 }>): EventReply {
  const scope = scopes.get(scopeId) ?? new Scope();
  scopes.set(scopeId, scope);
  if (ended) beginOutermost(scope, ended);
  const outer = ended ? undefined : { ...scope.variables };
  const restore = (): void => {
    if (!outer) return;
    for (const [name] of variables) delete scope.variables[name];
    Object.assign(scope.variables, outer);
  };
  let result: unknown;
  try {
    for (const [name, value] of variables) scope.variables[name] = fromWire(value);
    result = scope.run(unit, kind === "top-level" ? scope.globals : {});
  } finally {
    if (!(result instanceof Promise)) restore();
  }
  if (!(result instanceof Promise)) return toWire(result);
  const pending: Run = { restore };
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
  const { restore, outcome } = awaited.pop() as Run;
  restore();
  if (!outcome) throw new Error("The event awaits a promise that nothing will settle");
  return toWire(outcome());
}

export const enter = entryPoint(
  (message: EventMessage): EventReply => {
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
harden(globalThis, Markup, ...hiddenBuiltIns());
