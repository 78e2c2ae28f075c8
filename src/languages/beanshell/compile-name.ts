import { didYouMean } from "../../suggest.ts";
import { mistake, simpleName } from "../java/define.ts";
import { readMember } from "../model/dispatch.ts";
import type { ScriptClass } from "../model/script-class.ts";
import type { Value } from "../model/value.ts";
import { classPartOf } from "./imports.ts";
import type { Evaluate, Frame, Scope } from "./scope.ts";
import { ScriptedObject } from "./scripted-object.ts";

/** A name that turned out to be a class. It is no value: all a script can do with it is call a static method. */
export class NamedClass {
  constructor(readonly type: ScriptClass) {}
}

export function readField(target: Value, name: string): Value {
  return target instanceof ScriptedObject ? target.read(name) : readMember(target, name);
}

/** Gives void for an undefined variable, so that `x == void` works. */
export function compileName(parts: readonly string[]): Evaluate {
  const [first = ""] = parts;
  if (parts.length === 1) {
    return (scope) => {
      const variable = scope.find(first);
      return variable ? variable.value : implicitValue(scope.frame, first);
    };
  }
  const resolve = compileNameOrClass(parts);
  return (scope) => {
    const found = resolve(scope);
    if (found instanceof NamedClass) throw mistake(`${found.type.name} is a class, and not a value`);
    return found;
  };
}

export function compileNameOrClass(parts: readonly string[]): Evaluate<Value | NamedClass> {
  const [first = "", ...members] = parts;
  const start = compileName([first]);
  const prefixes = parts.map((_, index) => parts.slice(0, index + 1).join("."));
  return (scope) => {
    const value = start(scope);
    if (value !== undefined) return members.reduce(readField, value);
    const { imports } = scope.frame;
    const last = prefixes.findIndex((prefix) => imports.find(prefix));
    if (last < 0) {
      const className = classPartOf(parts);
      throw className ? imports.unavailable(className) : undefinedVariable(scope, first);
    }
    const type = imports.require(prefixes[last] as string);
    const [constant, ...rest] = parts.slice(last + 1);
    return constant === undefined ? new NamedClass(type) : rest.reduce(readField, readConstant(type, constant));
  };
}

function readConstant({ name, constants }: ScriptClass, constant: string): Value {
  if (constants.has(constant)) return constants.get(constant);
  throw mistake(`${simpleName(name)} has no constant "${constant}".${didYouMean(constant, constants.keys())}`);
}

function implicitValue(frame: Frame, name: string): Value {
  if (name === "this") return frame.self;
  if (name === "super") return (frame.outer ?? frame).self;
  if (name === "global") return frame.outer ? implicitValue(frame.outer, name) : frame.self;
  return frame.imports.findOwnerOf(name)?.constants.get(name);
}

export function undefinedVariable(start: Scope, name: string): Error {
  const known: string[] = [];
  for (let scope: Scope | undefined = start; scope; scope = scope.parent) known.push(...scope.variables.keys());
  return mistake(`The variable "${name}" is not defined.${didYouMean(name, known)}`);
}
