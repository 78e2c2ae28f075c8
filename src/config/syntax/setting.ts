import { resolve } from "node:path";
import * as v from "valibot";
import { CopalError, formatLocation, type Location, messageOf } from "../../problem.ts";
import { didYouMean } from "../../suggest.ts";
import { evaluate, isTrue, type Value } from "./expression.ts";
import type { Node } from "./node.ts";
import { namesIn, type Scope } from "./scope.ts";
import { parsePeriod, parseSize } from "./units.ts";

const EXPRESSION = /\\\$(?=\{)|\$\{((?:[^}'"]|'[^']*'|"[^"]*"){0,2000})(\}?)/g;
const LONGEST_VALUE = 64 * 1024;

/** A node where it stands, so that it has a value. The typed readers throw a `CopalError` for a wrong one. */
export class Setting {
  constructor(
    readonly node: Node,
    readonly scope: Scope,
  ) {}

  get name(): string {
    return this.node.name;
  }

  get at(): Location {
    return this.node.at;
  }

  /** Resin 1 and 2 also write a value as `<name id="value"/>`. */
  get written(): string {
    return this.node.text || (this.node.children.find((child) => child.name === "id")?.text ?? "");
  }

  /** The last child of these names that is written out in the element itself. */
  child(...names: readonly string[]): Setting | undefined {
    const node = this.node.children.findLast((child) => names.includes(child.name));
    return node && new Setting(node, this.scope);
  }

  /** The value, or undefined if it rests on a variable that is not set. */
  optionalText(): string | undefined {
    let isSet = true;
    const text = this.#interpolate(() => {
      isSet = false;
    });
    return isSet ? text : undefined;
  }

  /** An unset variable is an error: taken for nothing, `${site}/` would name the root of the disk. */
  text(): string {
    const remedy = this.scope.reading.confinement
      ? "a file in an archive sees only the variables that it sets"
      : "set it, or give a default as in ${name ?: 'value'}";
    return this.#interpolate((expression) => this.fail(`\${${expression}} in ${this.name} has no value: ${remedy}`));
  }

  /** As `text`, with the groups of a regexp host for `$1` and `$host1`. */
  textWithGroups(): string {
    const group = (written: string, digit: string): string =>
      String(this.scope.variables.get(`host.regexp.${digit}`) ?? written);
    return this.text().replace(/\$(?:host)?(\d)/g, group);
  }

  words(): string[] {
    return this.text()
      .split(/[\s,]+/)
      .filter(Boolean);
  }

  path(base: string): string {
    const written = this.textWithGroups();
    if (/^[a-z]:[\\/]/i.test(written)) this.warn(`"${written}" names a Windows drive: give the path on this machine`);
    return resolvePath(base, written);
  }

  /** `<name/>` is true, and an unset variable false. */
  flag(): boolean {
    const text = this.written === "" ? "true" : this.optionalText();
    if (isTrue(text) && !/^(true|yes|on|1)$/i.test(text ?? "")) this.refuse("true or false");
    return isTrue(text);
  }

  integer(least: number, most = Number.MAX_SAFE_INTEGER): number {
    const schema = v.pipe(v.string(), v.digits(), v.transform(Number), v.minValue(least), v.maxValue(most));
    const result = v.safeParse(schema, this.text());
    const range = most === Number.MAX_SAFE_INTEGER ? `of ${least} or more` : `from ${least} to ${most}`;
    return result.success ? result.output : this.refuse(`a whole number ${range}`);
  }

  period(): number {
    return parsePeriod(this.text()) ?? this.refuse("a period, such as 30s, 250ms or 1h30m");
  }

  size(): number {
    return parseSize(this.text()) ?? this.refuse("a size, such as 512k or 16M");
  }

  choice<const Choice extends string>(...choices: readonly Choice[]): Choice {
    const text = this.text().toLowerCase();
    const chosen = choices.find((choice) => choice === text);
    const suggestion = didYouMean(text, choices);
    return chosen ?? this.fail(`${this.name} must be ${choices.join(" or ")}, not "${text}".${suggestion}`);
  }

  refuse(expected: string): never {
    return this.fail(`${this.name} must be ${expected}, not "${this.text().slice(0, 200)}"`);
  }

  fail(message: string): never {
    throw new CopalError(message, this.at);
  }

  warn(message: string): void {
    this.scope.reading.problems.warning(this.at, message);
  }

  /** Notes a setting that only a JVM has a use for. */
  ignore(name = this.name): void {
    this.scope.reading.ignored.getOrInsert(name, this.at);
  }

  /** Reads it, or lists what is wrong with it. */
  attempt<Result>(read: (setting: this) => Result): Result | undefined {
    try {
      return read(this);
    } catch (error) {
      this.scope.reading.problems.caught(error, this.at);
      return undefined;
    }
  }

  /** As `attempt`, for what may guard access: to go on without it would serve what it was meant to protect. */
  guard<Result>(read: (setting: this) => Result): Result | undefined {
    try {
      return read(this);
    } catch (error) {
      this.close(messageOf(error), (error instanceof CopalError && error.at) || this.at);
      return undefined;
    }
  }

  close(reason: string, at = this.at): void {
    const { gate, reading } = this.scope;
    const consequence = `${/[.?]$/.test(reason) ? "" : "."} Requests are refused here until this is mended`;
    reading.problems.error(at, gate ? reason + consequence : reason);
    if (gate) gate.closed ??= `${formatLocation(at)}: ${reason}`;
    else reading.isPartial = true;
  }

  #interpolate(onUnset: (expression: string) => void): string {
    let length = this.written.length;
    if (length > LONGEST_VALUE) this.fail(`The value of ${this.name} is over ${LONGEST_VALUE} characters`);
    return this.written.replace(EXPRESSION, (written, expression: string | undefined, end: string) => {
      if (expression === undefined) return "$";
      if (!end) this.fail(`A \${ in ${this.name} is never closed with }: write \\\${ for the characters themselves`);
      const value = this.#evaluate(expression);
      if (value === undefined) onUnset(expression);
      const text = String(value ?? written);
      length += text.length;
      return length > LONGEST_VALUE ? this.fail(`The value of ${this.name} is over ${LONGEST_VALUE} characters`) : text;
    });
  }

  #evaluate(expression: string): Value {
    try {
      return evaluate(expression, namesIn(this.scope, this.at.file));
    } catch (error) {
      return this.fail(messageOf(error));
    }
  }
}

/** Files written on Windows have backslashes, and Resin lets a path start with `file:`. */
export function resolvePath(base: string, written: string): string {
  if (written.includes("\0")) throw new CopalError("A path holds a NUL character: remove it");
  return resolve(base, written.replace(/^file:(\/\/)?/, "").replaceAll("\\", "/"));
}
