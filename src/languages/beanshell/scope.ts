import { mistake } from "../java/define.ts";
import type { Value } from "../model/value.ts";
import type { Box } from "./boxing.ts";
import type { Imports } from "./imports.ts";
import type { ScriptMethod } from "./methods.ts";
import { ScriptedObject } from "./scripted-object.ts";
import { assignable, type Type } from "./types.ts";

export class Variable {
  constructor(
    public value: Value,
    readonly type?: Type,
    readonly isFinal = false,
    public box?: Box,
  ) {}
}

/** The variables of a block. A `Frame` is the scope that also takes loose variables, methods and imports. */
export class Scope {
  readonly variables = new Map<string, Variable>();
  readonly frame: Frame;

  constructor(readonly parent: Scope | undefined) {
    this.frame = this instanceof Frame ? this : (parent as Scope).frame;
  }

  find(name: string): Variable | undefined {
    for (let scope: Scope | undefined = this; scope; scope = scope.parent) {
      const variable = scope.variables.get(name);
      if (variable) return variable;
    }
    return undefined;
  }

  /** Sets a variable, or makes a loose one. Returns the value as it was stored. */
  assign(name: string, value: Value, variable: Variable | undefined, box?: Box): Value {
    if (!variable) {
      this.frame.variables.set(name, new Variable(value, undefined, false, box));
      return value;
    }
    if (variable.isFinal && variable.value !== undefined) throw mistake(`The variable "${name}" is final`);
    variable.value = variable.type ? assignable(value, variable.type, true) : value;
    variable.box = box;
    return variable.value;
  }

  declare(name: string, variable: Variable): void {
    const earlier = this.variables.get(name)?.type;
    if (earlier && earlier.name !== variable.type?.name) {
      throw mistake(`The variable "${name}" was already declared as ${earlier.name}`);
    }
    this.variables.set(name, variable);
  }
}

/** The globals, or one run of an event or method. */
export class Frame extends Scope {
  /** Overloads by name. Most frames have none. */
  methods: Map<string, ScriptMethod[]> | undefined;
  #self: ScriptedObject | undefined;

  constructor(
    parent: Scope | undefined,
    public imports: Imports,
  ) {
    super(parent);
  }

  get outer(): Frame | undefined {
    return this.parent?.frame;
  }

  /** What `this` is. */
  get self(): ScriptedObject {
    this.#self ??= new ScriptedObject(this);
    return this.#self;
  }

  inner(parent: Scope = this): Frame {
    return new Frame(parent, this.imports);
  }
}

/** Compiled code. */
export type Evaluate<Result = Value> = (scope: Scope) => Result;
