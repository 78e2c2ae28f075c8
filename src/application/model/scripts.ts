import type { LanguageName } from "../../languages/languages.ts";
import type { Budget } from "../../languages/model/budget.ts";
import { ScriptError } from "../../languages/model/errors.ts";
import type { Interpreter, ScriptHost, Source } from "../../languages/model/language.ts";
import { type Markup, rawOf, type Text } from "../../languages/model/markup.ts";
import type { ScriptClass } from "../../languages/model/script-class.ts";
import type { Value } from "../../languages/model/value.ts";
import type { Template } from "../../languages/webmacro/template.ts";
import { CopalError } from "../../problem.ts";
import type { Handler } from "../definitions/handlers.ts";
import { ScriptEvent } from "./event.ts";
import { RESULT } from "./results.ts";
import type { Session } from "./session.ts";

const DEEPEST_NESTING = 48;

export type EventInput = Partial<Pick<ScriptEvent, "action" | "currentPageID" | "nextPageID" | "inputObject">>;

/** Runs one session's handlers and templates. */
export class Scripts implements ScriptHost {
  readonly budget: Budget;
  /** The innermost handler or template file that is running. */
  running: Source | undefined;
  #interpreters: Map<LanguageName, Interpreter> | undefined;
  #depth = 0;

  constructor(private readonly session: Session) {
    this.budget = session.program.budget;
  }

  print(text: Text): void {
    const line = rawOf(text).trim();
    if (line !== "") this.session.program.settings.log("INFO", line);
  }

  findClass(name: string): ScriptClass | undefined {
    return this.session.program.findClass(name);
  }

  findModule(name: string): Source | undefined {
    return this.session.definitions.source(name);
  }

  /** Runs a handler. Without one, the event comes back with `RC_NO_EVENT_SOURCE`. */
  fire(handler: Handler | undefined, sender: Value, input?: EventInput): ScriptEvent {
    const { session } = this;
    const event = new ScriptEvent(session, sender);
    event.currentPageID = session.visit.pageID;
    event.name = handler?.name.slice(handler.name.lastIndexOf("_") + 1) ?? "";
    if (input) Object.assign(event, input);
    if (!handler) event.resultCode = RESULT.RC_NO_EVENT_SOURCE;
    else if (/\S/.test(handler.source.text)) this.#run(handler, event, handler.name.endsWith("onImport"));
    return event;
  }

  /** Runs a handler so that what it defines stays for later ones. */
  fireTopLevel(handler: Handler, sender: Value): void {
    this.#run(handler, new ScriptEvent(this.session, sender), true);
  }

  /** The value of a BeanShell expression. */
  evaluate(source: Source): Value {
    const { session } = this;
    return this.nested(source, () => this.#interpreter("beanshell", source).runTopLevel(source, { session }));
  }

  render(template: Template, variables: Map<string, Value>, source = this.running): Markup {
    return this.nested(source, () => template.render(variables, this));
  }

  dispose(): void {
    for (const interpreter of this.#interpreters?.values() ?? []) interpreter.dispose();
    this.#interpreters = undefined;
  }

  #run({ name, language, source }: Handler, event: ScriptEvent, isTopLevel: boolean): void {
    const { session } = this;
    const interpreter = this.#interpreter(language, source);
    const variables = { event, session, application: session };
    const result = this.nested(source, () =>
      isTopLevel ? interpreter.runTopLevel(source, variables) : interpreter.runEvent(source, variables),
    );
    if (language === "tcl" && event.outputObject === null) event.outputObject = result ?? null;
    if (event.resultCode === RESULT.RC_ERROR || event.resultAction === RESULT.RA_THROW_EXCEPTION) {
      const reason = rawOf(event.errorMessage) || rawOf(event.resultSrc) || "no message given";
      throw new ScriptError(`The handler ${name} reported an error: ${reason}`, { at: source });
    }
    if (event.resultAction === RESULT.RA_SEND_REDIRECT) session.visit.redirectTo(event.redirectURL, source);
  }

  /** Runs code within the limit on nesting. */
  nested<Result>(source: Source | undefined, run: () => Result): Result {
    if (this.#depth >= DEEPEST_NESTING) {
      throw new ScriptError(
        `Templates and events are nested more than ${DEEPEST_NESTING} deep. Look for one that refers to itself`,
      );
    }
    this.budget.step();
    const outer = this.running;
    this.running = source;
    this.#depth++;
    try {
      return run();
    } finally {
      this.#depth--;
      this.running = outer;
    }
  }

  #interpreter(name: LanguageName, source: Source): Interpreter {
    // JavaScript and TypeScript are one language once the types are gone, but each parses its own sources.
    this.#interpreters ??= new Map();
    let interpreter = this.#interpreters.get(name);
    if (!interpreter) {
      const language = this.session.program.languages.get(name);
      if (!language) throw new CopalError(`Handlers in ${name} must be in a file whose name ends in .xml`, source);
      interpreter = language.createInterpreter(this);
      this.#interpreters.set(name, interpreter);
    }
    return interpreter;
  }
}
