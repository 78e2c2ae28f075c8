import { didYouMean } from "../../suggest.ts";
import { Expansion } from "./directives.ts";
import { isForJvm } from "./ignored.ts";
import type { Setting } from "./setting.ts";

const DIRECTIVES = ["import", "include", "if", "choose", "set", "properties"];
const GUARDS = [
  ...["security-constraint", "login-config", "rewrite-dispatch", "web-app-default", "host-default", "account"],
  ...["Forbidden", "forbidden", "Allow", "Deny"],
];

/** The settings of one element. It remembers which names were asked for, so that it can report the others. */
export class Block {
  readonly #asked = new Set<string>();

  constructor(readonly settings: readonly Setting[]) {}

  static of(parent: Setting): Block {
    return new Block(new Expansion(parent.scope).add(parent.node.children).settings);
  }

  /** In the order written. */
  all(...names: readonly string[]): Setting[] {
    for (const name of names) this.#asked.add(name);
    return this.settings.filter((setting) => names.includes(setting.name));
  }

  /** A later value replaces an earlier one. */
  last(...names: readonly string[]): Setting | undefined {
    return this.all(...names).at(-1);
  }

  text(...names: readonly string[]): string | undefined {
    return this.last(...names)?.text();
  }

  /** What `read` makes of the last setting of a name. A wrong value is listed, and counts as absent. */
  value<Result>(name: string, read: (setting: Setting) => Result): Result | undefined {
    return this.last(name)?.attempt(read);
  }

  /** What `read` makes of each setting of a name, less the wrong ones, which are listed. */
  each<Result>(name: string, read: (setting: Setting) => Result | readonly Result[]): Result[] {
    return this.all(name).flatMap((setting) => setting.attempt(read) ?? []);
  }

  need(parent: Setting, name: string, ...synonyms: readonly string[]): Setting {
    const setting = this.last(name, ...synonyms);
    if (setting) return setting;
    const slip = this.#rest().find((other) => didYouMean(other.name, [name]));
    return parent.fail(`<${parent.name}> needs ${name}${slip ? `, and has "${slip.name}"` : ""}`);
  }

  /** Reports what nobody asked for. A name that looks like a guard's closes the host or web-app. */
  finish(parent: string): void {
    for (const setting of this.#rest()) {
      const { name, node } = setting;
      const isRule = /^[A-Z]/.test(name) && node.children.some((child) => /^(regexp|url-pattern)$/.test(child.name));
      if (isRule || DIRECTIVES.includes(name) || (!JVM_LOOKALIKES.test(name) && didYouMean(name, GUARDS))) {
        setting.close(this.#unknown(name, parent));
      } else if (isForJvm(name)) setting.ignore();
      else setting.warn(this.#unknown(name, parent, ", and is ignored"));
    }
  }

  /** For the inside of a guard, where a name that we skipped could let in too much. */
  finishStrictly(parent: string): void {
    this.all("description", "display-name", "id");
    const [unknown] = this.#rest();
    unknown?.fail(this.#unknown(unknown.name, parent));
  }

  #rest(): Setting[] {
    return this.settings.filter((setting) => !this.#asked.has(setting.name) && setting.name !== "id");
  }

  #unknown(name: string, parent: string, consequence = ""): string {
    const suggestion = DIRECTIVES.includes(name) ? ` Did you mean "resin:${name}"?` : didYouMean(name, this.#asked);
    return `"${name}" is not a known setting of <${parent}>${consequence}.${suggestion}`;
  }
}

/** Real settings whose names lie near a guard's. */
const JVM_LOOKALIKES = /^(port-default|ear-default|jsp-config|security-(role|manager|provider)|(log|session)-config)$/;
