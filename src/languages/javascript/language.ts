import { LimitError, ScriptError } from "../model/errors.ts";
import type { Interpreter, Language, ScriptHost, Source, Variables } from "../model/language.ts";
import type { Value } from "../model/value.ts";
import type { Realm, Step } from "./events/realm.ts";
import { RealmSupply } from "./events/realm-supply.ts";
import { type Translate, Unit } from "./events/unit.ts";
import { asJavaScript, fromTypeScript } from "./typescript.ts";

const supplies = new Map<number, RealmSupply>();
/** JavaScript and TypeScript events of one session see the same globals. */
const sessions = new WeakMap<ScriptHost, SessionGlobals>();

function supplyFor({ budget }: Pick<ScriptHost, "budget">): RealmSupply {
  const { scriptMemory } = budget.limits;
  const supply = supplies.get(scriptMemory) ?? new RealmSupply(scriptMemory);
  supplies.set(scriptMemory, supply);
  return supply;
}

/** One session's scope. If it is lost, to make room or with its realm, the top-level scripts build it again. */
class SessionGlobals {
  readonly #topLevel: Step[] = [];
  /** Not the realm itself, whose memory an idle session must not keep. */
  #realm: WeakRef<Realm> | undefined;
  #scope = 0;

  constructor(private readonly host: ScriptHost) {}

  run(step: Step): Value {
    const supply = supplyFor(this.host);
    const realm = supply.current();
    try {
      if (this.#realm !== supply.reference || !realm.scopes.touch(this.#scope)) {
        this.#realm = supply.reference;
        this.#scope = realm.scopes.open();
        for (const earlier of this.#topLevel)
          realm.run(this.host, this.#scope, { ...earlier, variables: step.variables });
      }
      const result = realm.run(this.host, this.#scope, step);
      const isNew = step.kind === "top-level" && !this.#topLevel.some(({ unit }) => unit === step.unit);
      if (isNew) this.#topLevel.push({ ...step, variables: {} });
      return result;
    } catch (error) {
      const at = { file: step.source.file, line: step.source.line };
      if (error instanceof ScriptError) error.at ??= at;
      if (!(error instanceof LimitError)) throw error;
      // The script was stopped at no point of its choosing, so its globals may be half changed.
      this.end();
      supply.replaceIfBroken();
      throw error.at ? error : new LimitError(error.message, at);
    }
  }

  end(): void {
    this.#realm?.deref()?.scopes.end(this.#scope);
  }
}

function languageOf(translate: Translate): Language {
  return {
    prepare: (host) => supplyFor(host).ready(),
    checkSyntax: (source) => void Unit.of(source, "event", translate),
    createInterpreter(host: ScriptHost): Interpreter {
      const globals = sessions.get(host) ?? new SessionGlobals(host);
      sessions.set(host, globals);
      const runAs =
        (kind: Step["kind"]) =>
        (source: Source, variables: Variables): Value =>
          globals.run({ kind, source, unit: Unit.of(source, kind, translate), variables });
      return {
        runTopLevel: runAs("top-level"),
        runEvent: runAs("event"),
        dispose(): void {
          globals.end();
          sessions.delete(host);
        },
      };
    },
  };
}

export const javascript: Language = languageOf(asJavaScript);
export const typescript: Language = languageOf(fromTypeScript);
