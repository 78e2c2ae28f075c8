import { didYouMean } from "../../suggest.ts";
import { Expansion } from "./directives.ts";
import { isBean, isForJvm } from "./ignored.ts";
import type { Setting } from "./setting.ts";

const LABELS = ["id", "description", "display-name", "icon"];
/** What a slip in these names would skip may be a guard. */
const NEEDS_PREFIX = ["import", "if", "choose"];
const GUARDS =
  /"(security-constraint|login-config|rewrite-dispatch|(web-app|host)-default|account|Forbidden|Allow|Deny)"/;
/** Finding a suggestion is the dearest thing that a setting can ask of us. */
const COST_OF_SUGGESTION = 20;

/** The settings of one element. It remembers which names were asked for, so that it can report the others. */
export class Block {
  readonly #asked: Set<string>;

  /** A block that is part of another shares its record of names. */
  constructor(
    readonly settings: readonly Setting[],
    whole?: Block,
  ) {
    this.#asked = whole ? whole.#asked : new Set();
  }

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
      if (isForJvm(setting.name)) {
        setting.ignore();
        continue;
      }
      const suggestion = this.#suggestion(setting);
      const unknown = `"${setting.name}" is not a known setting of <${parent}>`;
      if (GUARDS.test(suggestion) || looksLikeGuard(setting)) setting.close(`${unknown}.${suggestion}`);
      else if (isBean(setting.name) && !suggestion) setting.ignore();
      else setting.warn(`${unknown}, and is ignored.${suggestion}`);
    }
  }

  /** For the inside of a guard, where a name that we skipped could let in too much. */
  finishStrictly(parent: string): void {
    const [unknown] = this.#rest();
    unknown?.fail(`"${unknown.name}" is not a known setting of <${parent}>.${this.#suggestion(unknown)}`);
  }

  #rest(): Setting[] {
    return this.settings.filter((setting) => !this.#asked.has(setting.name) && !LABELS.includes(setting.name));
  }

  #suggestion({ name, scope }: Setting): string {
    scope.reading.confinement?.spend(COST_OF_SUGGESTION);
    return NEEDS_PREFIX.includes(name) ? ` Did you mean "resin:${name}"?` : didYouMean(name, this.#asked);
  }
}

/** A directive with no prefix, a condition out of its place, or a rule of a kind that we do not know. */
function looksLikeGuard(setting: Setting): boolean {
  const { name } = setting;
  return (
    NEEDS_PREFIX.includes(name) ||
    /^If[A-Z]/.test(name) ||
    (/^[A-Z]/.test(name) && !!setting.child("regexp", "url-pattern"))
  );
}
