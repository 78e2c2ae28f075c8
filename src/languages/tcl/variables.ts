import { allowItems } from "../java/running.ts";
import { fail } from "./errors.ts";
import type { Word } from "./values/word.ts";

/** A scalar, an array, or neither while it is unset. `upvar` and `global` give one variable several names. */
export class Variable {
  elements: Map<string, Variable> | undefined;

  constructor(public value?: Word) {}

  get isSet(): boolean {
    return this.value !== undefined || this.elements !== undefined;
  }
}

export interface Frame {
  readonly caller: Frame | undefined;
  readonly level: number;
  /** Without the leading "::", so the global one is "". */
  readonly namespace: string;
  /** Only a procedure has variables of its own. */
  readonly locals: Map<string, Variable> | undefined;
  /** The command that made the frame. */
  readonly words: readonly Word[];
}

export const TOP_FRAME: Frame = { caller: undefined, level: 0, namespace: "", locals: undefined, words: [] };

/** The full name, less its leading "::", of what a name means in a namespace. */
export function qualify(namespace: string, name: string): string {
  if (name.startsWith("::")) return name.replace(/^:+/, "");
  return namespace === "" ? name : `${namespace}::${name}`;
}

export function tailOf(name: string): string {
  return name.replace(/^.*::/s, "");
}

export function qualifiersOf(name: string): string {
  return name.slice(0, Math.max(0, name.lastIndexOf("::")));
}

/** One interpreter's variables. A name is `name` or `name(index)`. */
export class Variables {
  /** Those of every namespace, by their full names. */
  readonly globals = new Map<string, Variable>();
  frame = TOP_FRAME;
  /** `event`, `session` and their like, which a procedure can read without `global`. */
  provided: ReadonlyMap<string, Word> = new Map();

  peek(name: string): Word | undefined {
    return this.find(name)?.value;
  }

  get(name: string): Word {
    return this.peek(name) ?? this.provided.get(name) ?? fail(`can't read "${name}": ${this.#whyMissing(name)}`);
  }

  set(name: string, value: Word): Word {
    const variable = this.ensure(name);
    if (variable.elements) fail(`can't set "${name}": variable is array`);
    variable.value = value;
    return value;
  }

  unset(name: string, mustExist: boolean): void {
    const variable = this.find(name);
    if (mustExist && !variable?.isSet) fail(`can't unset "${name}": ${this.#whyMissing(name)}`);
    if (variable) variable.value = variable.elements = undefined;
    const open = indexStart(name);
    if (open >= 0) this.find(name.slice(0, open))?.elements?.delete(name.slice(open + 1, -1));
  }

  find(name: string, frame: Frame = this.frame): Variable | undefined {
    const open = indexStart(name);
    if (open >= 0) return this.find(name.slice(0, open), frame)?.elements?.get(name.slice(open + 1, -1));
    if (frame.locals && !name.includes("::")) return frame.locals.get(name);
    return this.globals.get(qualify(frame.namespace, name)) ?? this.globals.get(name);
  }

  ensure(name: string, frame: Frame = this.frame): Variable {
    const found = this.find(name, frame);
    if (found) return found;
    const open = indexStart(name);
    const made = new Variable();
    if (open < 0) {
      this.#bind(name, made, frame);
      return made;
    }
    const array = this.ensure(name.slice(0, open), frame);
    if (array.value !== undefined) fail(`can't set "${name}": variable isn't array`);
    array.elements ??= new Map();
    allowItems(array.elements.set(name.slice(open + 1, -1), made).size);
    return made;
  }

  /** Makes a name in the current frame stand for a variable. */
  link(name: string, variable: Variable): void {
    if (indexStart(name) >= 0) fail(`bad variable name "${name}": it looks like an array element`);
    this.#bind(name, variable, this.frame);
  }

  /** The variable of a namespace itself, never the global one of that name. */
  declare(name: string): Variable {
    return this.ensure(`::${qualify(this.frame.namespace, name)}`);
  }

  #bind(name: string, variable: Variable, frame: Frame): void {
    if (frame.locals && !name.includes("::")) frame.locals.set(name, variable);
    else this.globals.set(qualify(frame.namespace, name), variable);
  }

  #whyMissing(name: string): string {
    const open = indexStart(name);
    const variable = this.find(open < 0 ? name : name.slice(0, open));
    if (!variable?.isSet) return "no such variable";
    if (open < 0) return "variable is array";
    return variable.elements ? "no such element in array" : "variable isn't array";
  }
}

function indexStart(name: string): number {
  return name.endsWith(")") ? name.indexOf("(") : -1;
}
