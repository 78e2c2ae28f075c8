import { findJavaClass } from "../java/classes.ts";
import { javaError } from "../java/define.ts";
import type { ScriptError } from "../model/errors.ts";
import type { ScriptHost } from "../model/language.ts";
import type { ScriptClass } from "../model/script-class.ts";

export type ClassFinder = Pick<ScriptHost, "findClass">;

/** What every script sees without asking: BeanShell's own packages, then those of Dynamide's events. */
const DEFAULT_IMPORTS = [
  "java.lang.*",
  "java.util.*",
  "java.io.*",
  "java.net.*",
  "com.dynamide.*",
  "com.dynamide.event.*",
  "com.dynamide.util.*",
];

/** The classes that a script can name. It never changes, so each answer is kept. */
export class Imports {
  #found: Map<string, ScriptClass | undefined> | undefined;
  #extended: Map<string, Imports> | undefined;

  constructor(
    private readonly host: ClassFinder,
    /** The latest first, since it wins. */
    private readonly names: readonly string[] = DEFAULT_IMPORTS,
    private readonly staticNames: readonly string[] = [],
  ) {}

  with(name: string, isStatic: boolean): Imports {
    const { host, names, staticNames } = this;
    if ((isStatic ? staticNames : names).includes(name)) return this;
    this.#extended ??= new Map();
    return this.#extended.getOrInsertComputed(`${isStatic} ${name}`, () =>
      isStatic ? new Imports(host, names, [name, ...staticNames]) : new Imports(host, [name, ...names], staticNames),
    );
  }

  find(name: string): ScriptClass | undefined {
    this.#found ??= new Map();
    const known = this.#found.get(name);
    if (known || this.#found.has(name)) return known;
    const found = this.#candidates(name)
      .map((fullName) => findJavaClass(fullName) ?? this.host.findClass(fullName))
      .find((type) => type !== undefined);
    this.#found.set(name, found);
    return found;
  }

  require(name: string): ScriptClass {
    const found = this.find(name);
    if (!found) throw this.unavailable(name);
    return found;
  }

  /** The class whose static import gives this method or constant. */
  findOwnerOf(member: string): ScriptClass | undefined {
    return this.staticNames
      .filter((name) => name.endsWith(".*") || name.endsWith(`.${member}`))
      .map((name) => this.find(name.slice(0, name.lastIndexOf("."))))
      .find((type) => type?.staticMethods.has(member) || type?.constants.has(member));
  }

  /** The name with its package, if an import gives it one. */
  fullName(name: string): string {
    const [outer] = name.split(".");
    const imported = this.names.find((each) => each.endsWith(`.${outer}`));
    return imported ? imported.slice(0, imported.lastIndexOf(".") + 1) + name : name;
  }

  unavailable(name: string): ScriptError {
    return javaError("ClassNotFoundException", `The class ${this.fullName(name)} is not available to scripts`);
  }

  #candidates(name: string): string[] {
    const fullName = this.fullName(name);
    if (fullName !== name) return [fullName];
    return [name, ...this.names.filter((each) => each.endsWith("*")).map((each) => each.slice(0, -1) + name)];
  }
}

/** The class in a dotted name such as `java.io.File.separator`, going by Java's habit of capitals. */
export function classPartOf(parts: readonly string[]): string | undefined {
  const last = parts.findIndex((part) => /^[A-Z]/.test(part));
  const isClass = last === 0 || (last > 0 && /^(javax?|com|org|net|sun|bsh|tcl)$/.test(parts[0] as string));
  return isClass ? parts.slice(0, last + 1).join(".") : undefined;
}
