import { withHost } from "../../java/running.ts";
import { describeMissingMethod } from "../../model/dispatch.ts";
import { ScriptError } from "../../model/errors.ts";
import type { ScriptHost, Source, Variables } from "../../model/language.ts";
import type { Value } from "../../model/value.ts";
import { answerFrom, BASIC_GUEST, BASIC_OPERATIONS } from "../basics.ts";
import type { Message } from "../guest/host.ts";
import type { QuickJs } from "../quickjs.ts";
import { type Caller, Sandbox } from "../sandbox.ts";
import type { EventMessage, EventReply } from "./guest/main.ts";
import type { Wire } from "./guest/wire.ts";
import { EVENT_GUEST } from "./guest-files.ts";
import { HostObjects, type ObjectQuestion } from "./host-objects.ts";
import { ScopeTable } from "./scope-table.ts";
import type { Unit } from "./unit.ts";

const OBJECT_QUESTIONS = new Set(["call", "get", "set", "text", "iterate", "next", "class"]);

/**
 * The one sandbox in which all events of a process run. Its built-ins are frozen and each session has a scope of its
 * own, so sessions share compiled code and nothing that they can change.
 */
export class Realm {
  readonly scopes: ScopeTable;
  readonly #sandbox: Sandbox;
  readonly #objects = new HostObjects(() => this.#sandbox);
  readonly #units = new Map<number, Unit>();
  readonly #unusedUnits: number[] = [];
  /** A source goes when its application's revision does. */
  readonly #sources = new FinalizationRegistry<number>((id) => this.#unusedUnits.push(id));
  #depth = 0;

  constructor(quickJs: QuickJs) {
    this.scopes = new ScopeTable(() => quickJs.measureUse() / quickJs.heap.limit);
    this.#sandbox = new Sandbox(quickJs, {
      guest: { ...BASIC_GUEST, ...EVENT_GUEST },
      locate: (script, line) => this.#units.get(Number(/#(\d+)$/.exec(script)?.[1]))?.locate(line),
      released: (id) => this.#objects.release(id),
    });
  }

  get isBroken(): boolean {
    return this.#sandbox.isBroken;
  }

  run(host: ScriptHost, scope: number, step: Step): Value {
    const caller: Caller = { budget: host.budget, answer: (message) => this.#answer(message, host, caller) };
    const isOutermost = this.#depth++ === 0;
    try {
      if (isOutermost) this.#tidy(caller);
      this.#define(step.unit, step.source, caller);
      const variables: Record<string, Wire> = {};
      for (const name in step.variables) variables[name] = this.#objects.toWire(step.variables[name]);
      const message: EventMessage = [
        step.kind,
        scope,
        step.unit.id,
        variables,
        isOutermost ? this.scopes.takeEnded() : null,
      ];
      return withHost(host, () => {
        const reply = this.#sandbox.enter(caller, message) as EventReply;
        const isPending = Array.isArray(reply) && reply[0] === "pending";
        return this.#objects.fromWire((isPending ? this.#sandbox.enter(caller, ["outcome"]) : reply) as Wire);
      });
    } catch (error) {
      throw this.#explained(error);
    } finally {
      this.#depth--;
    }
  }

  /** To JavaScript a misspelt method is a member with no value, and QuickJS does not say which call failed. */
  #explained(error: unknown): unknown {
    if (!(error instanceof ScriptError) || error.message !== "TypeError: not a function") return error;
    const units = [...this.#units.values()].filter(({ file }) => file === error.at?.file);
    const called = [...this.#objects.membersRead].findLast(([name]) =>
      units.some(({ rewritten }) => rewritten.code.includes(`.${name}(`)),
    );
    return called ? new ScriptError(describeMissingMethod(called[1], called[0]), { at: error.at }) : error;
  }

  #tidy(caller: Caller): void {
    this.#objects.beginEvent();
    if (this.#unusedUnits.length === 0) return;
    for (const id of this.#unusedUnits) this.#units.delete(id);
    this.#sandbox.enter(caller, ["forget", this.#unusedUnits.splice(0)]);
  }

  #define(unit: Unit, source: Source, caller: Caller): void {
    if (this.#units.has(unit.id)) return;
    this.#units.set(unit.id, unit);
    try {
      this.#sandbox.define(caller, `${unit.file}#${unit.id}`, `[${unit.id},${unit.rewritten.code}]`);
    } catch (error) {
      this.#units.delete(unit.id);
      throw error;
    }
    this.#sources.register(source, unit.id);
  }

  #answer(message: Message, host: ScriptHost, caller: Caller): unknown {
    if (OBJECT_QUESTIONS.has(message[0])) return this.#objects.answer(message as ObjectQuestion);
    if (message[0] === "import") {
      const [, importerId, which] = message as [string, number, number | string];
      const importer = this.#units.get(importerId) as Unit;
      const wanted = typeof which === "number" ? importer.rewritten.imports[which] : undefined;
      const { source, unit } = importer.resolve(wanted ?? { specifier: String(which), names: [], line: 0 }, host);
      this.#define(unit, source, caller);
      return unit.id;
    }
    const print = (_level: string, text: string): void => host.print(`${text}\n`);
    return answerFrom(BASIC_OPERATIONS, { sandbox: this.#sandbox, print }, message);
  }
}

/** One run of an event or a top-level script. */
export interface Step {
  readonly kind: "event" | "top-level";
  readonly source: Source;
  readonly unit: Unit;
  readonly variables: Variables;
}
