import type { ScriptHost } from "../model/language.ts";
import { type Command, runCommand } from "./commands/define.ts";
import { fail, type Outcome } from "./errors.ts";
import { callObject } from "./objects.ts";
import { scriptOf } from "./syntax/script.ts";
import { Handle, Handles } from "./values/handle.ts";
import { stringOf, type Word } from "./values/word.ts";
import { type Frame, qualify, Variables } from "./variables.ts";

const DEEPEST_NESTING = 1000;

/** The state of one session's Tcl. */
export class Interp {
  readonly variables = new Variables();
  readonly handles = new Handles();
  /** The export patterns of each namespace. */
  readonly namespaces = new Map<string, string[]>([["", []]]);
  /** What scripts have defined. A built-in command that was renamed away is null. */
  readonly #defined = new Map<string, Command | null>();
  #depth = 0;

  constructor(
    readonly host: ScriptHost,
    private readonly builtIn: ReadonlyMap<string, Command>,
  ) {}

  get namespace(): string {
    return this.variables.frame.namespace;
  }

  /** All commands, by their full names. */
  get commands(): [string, Command][] {
    return [...new Map([...this.builtIn, ...this.#defined])].filter((entry): entry is [string, Command] => !!entry[1]);
  }

  /** The full name of the command that a name means here, if there is one. */
  resolve(name: string): string | undefined {
    return [qualify(this.namespace, name), name].find((fullName) => this.#named(fullName));
  }

  find(name: string): Command | undefined {
    return this.#named(qualify(this.namespace, name)) ?? this.#named(name);
  }

  define(fullName: string, command: Command | null): void {
    this.#defined.set(fullName, command);
  }

  invoke(words: Word[]): Outcome {
    const [first] = words;
    if (first === undefined) return "";
    this.host.budget.step();
    if (first instanceof Handle) return callObject(this, first, words.slice(1));
    const name = stringOf(first);
    const command = this.find(name);
    if (command) return runCommand(this, command, name, words.slice(1));
    const handle = this.handles.find(name);
    if (handle) return callObject(this, handle, words.slice(1));
    const unknown = this.#named("unknown") ?? fail(`invalid command name "${name}"`);
    return runCommand(this, unknown, "unknown", words);
  }

  run(script: Word): Outcome {
    return scriptOf(script)(this);
  }

  /** Runs a script in a frame. All that a script can recurse through comes this way. */
  runIn(frame: Frame, script: Word): Outcome {
    if (this.#depth >= DEEPEST_NESTING) fail("too many nested evaluations (infinite loop?)");
    const outer = this.variables.frame;
    this.#depth++;
    this.variables.frame = frame;
    try {
      return this.run(script);
    } finally {
      this.variables.frame = outer;
      this.#depth--;
    }
  }

  #named(fullName: string): Command | undefined {
    const own = this.#defined.get(fullName);
    return own === undefined ? this.builtIn.get(fullName) : (own ?? undefined);
  }
}
