import { didYouMean } from "../../suggest.ts";
import { BYTES } from "../java/array.ts";
import { BOOLEAN, DOUBLE, INTEGER, LONG } from "../java/boxes.ts";
import { javaError, method, mistake, simpleName } from "../java/define.ts";
import { hashOf } from "../java/hash.ts";
import { ARRAY_LIST } from "../java/list.ts";
import { LINKED_HASH_MAP } from "../java/map.ts";
import { STRING } from "../java/string.ts";
import { toText, valuesEqual } from "./convert.ts";
import type { ScriptError } from "./errors.ts";
import { Markup } from "./markup.ts";
import { defineClass, type Method, type ScriptClass } from "./script-class.ts";
import type { ScriptObject, Value } from "./value.ts";

/** What `getClass()` returns: a name, and no way to anything else. */
export class ClassName implements ScriptObject {
  readonly scriptClass = CLASS;

  constructor(readonly name: string) {}
}

const CLASS: ScriptClass = defineClass<ClassName>({
  name: "java.lang.Class",
  methods: {
    getName: method("(): string", (self) => self.name),
    getSimpleName: method("(): string", (self) => simpleName(self.name)),
  },
  toText: (self) => `class ${self.name}`,
  equals: (self, other) => other instanceof ClassName && other.name === self.name,
});

export const OBJECT: ScriptClass = defineClass<Value>({
  name: "java.lang.Object",
  construct: { signature: "()", call: () => ({ scriptClass: OBJECT }) },
});

/** What every value answers to, unless its class says otherwise. */
const COMMON_METHODS = defineClass<Value>({
  name: "java.lang.Object",
  methods: {
    toString: method<Value>("(): string", toText),
    equals: method("(other: unknown): boolean", valuesEqual),
    hashCode: method("(): number", hashOf),
    getClass: method("(): Class", (self) => new ClassName(classOf(self).name)),
  },
}).methods;

/** Null and void count as `Object`, so rule them out before calling what it finds. */
export function classOf(value: Value): ScriptClass {
  if (typeof value === "object") {
    if (value instanceof Markup) return STRING;
    if (value === null) return OBJECT;
    const own = (value as Partial<ScriptObject>).scriptClass;
    if (own) return own;
    if (Array.isArray(value)) return ARRAY_LIST;
    return value instanceof Map ? LINKED_HASH_MAP : BYTES;
  }
  if (typeof value === "string") return STRING;
  if (typeof value === "number") return (value | 0) === value ? INTEGER : DOUBLE;
  if (typeof value === "boolean") return BOOLEAN;
  return value === undefined ? OBJECT : LONG;
}

export function accepts(method: Method, argumentCount: number): boolean {
  return argumentCount >= method.fewestArguments && argumentCount <= method.mostArguments;
}

/** The method that takes so many arguments, static ones included. A call site may keep it for this class. */
export function findMethod(type: ScriptClass, name: string, argumentCount: number): Method | undefined {
  const own = type.methods.get(name) ?? COMMON_METHODS.get(name);
  if (own && accepts(own, argumentCount)) return own;
  const shared = type.staticMethods.get(name);
  return shared && accepts(shared, argumentCount) ? shared : undefined;
}

/** As `findMethod`, but says what is wrong. */
export function requireMethod(type: ScriptClass, name: string, argumentCount: number): Method {
  const found = findMethod(type, name, argumentCount);
  if (found) return found;
  const named = type.methods.get(name) ?? COMMON_METHODS.get(name) ?? type.staticMethods.get(name);
  if (named) throw wrongArgumentCount(`${simpleName(type.name)}.${name}`, named, argumentCount);
  throw mistake(describeMissingMethod(type, name));
}

export function describeMissingMethod(type: ScriptClass, name: string): string {
  return `${simpleName(type.name)} has no method "${name}".${didYouMean(name, type.methods.keys())}`;
}

function wrongArgumentCount(label: string, method: Method, count: number): ScriptError {
  const forms = [method.description.signature].flat().map((signature) => label + signature);
  return mistake(`${label} cannot take ${count} argument${count === 1 ? "" : "s"}: use ${forms.join(" or ")}`);
}

export function nullTarget(action: string, target: null | undefined): ScriptError {
  if (target === undefined) return mistake(`Cannot ${action} an undefined value`);
  return javaError("NullPointerException", `Cannot ${action} null`);
}

export function callMethod(target: Value, name: string, args: readonly Value[]): Value {
  if (target === null || target === undefined) throw nullTarget(`call ${name}() on`, target);
  return requireMethod(classOf(target), name, args.length).call(target, ...args);
}

export function callStatic(type: ScriptClass, name: string, args: readonly Value[]): Value {
  const found = type.staticMethods.get(name);
  const label = simpleName(type.name);
  if (!found) throw mistake(`${label} has no static method "${name}".${didYouMean(name, type.staticMethods.keys())}`);
  if (!accepts(found, args.length)) throw wrongArgumentCount(`${label}.${name}`, found, args.length);
  return found.call(undefined, ...args);
}

export function construct(type: ScriptClass, args: readonly Value[]): Value {
  const found = type.construct;
  if (!found) throw mistake(`A script cannot make a new ${type.name}`);
  if (!accepts(found, args.length)) throw wrongArgumentCount(`new ${simpleName(type.name)}`, found, args.length);
  return found.call(undefined, ...args);
}

export type Reader = (target: Value) => Value;
export type Writer = (target: Value, value: Value) => void;

function capitalized(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1);
}

/**
 * How to read a member: a field or constant, then the getter, then `get(name)`. A call site may keep it for this class.
 * WebMacro passes `name` as `beanName`, so that `.Title` finds `getTitle()` and `.title` does not.
 */
export function findReader(type: ScriptClass, name: string, beanName = capitalized(name)): Reader | undefined {
  const field = type.fields.get(name);
  if (field) return (target) => field.get(target);
  if (type.constants.has(name)) return () => type.constants.get(name);
  const getter = findMethod(type, `get${beanName}`, 0) ?? findMethod(type, `is${beanName}`, 0);
  if (getter) return (target) => getter.call(target);
  const get = type.names.has("java.util.List") ? undefined : findMethod(type, "get", 1);
  return get && ((target) => get.call(target, name));
}

/** How to assign a member: a field, then the setter, then `put(name, value)` or `set(name, value)`. */
export function findWriter(type: ScriptClass, name: string, beanName = capitalized(name)): Writer | undefined {
  const field = type.fields.get(name);
  if (field?.set) return (target, value) => field.set?.(target, value);
  const setter = findMethod(type, `set${beanName}`, 1);
  if (setter) return (target, value) => setter.call(target, value);
  if (field || type.names.has("java.util.List")) return undefined;
  const put = findMethod(type, "put", 2) ?? findMethod(type, "set", 2);
  return put && ((target, value) => put.call(target, name, value));
}

export function unknownMember(type: ScriptClass, name: string): ScriptError {
  const getters = [...type.methods.keys()].filter((known) => /^get[A-Z]/.test(known)).map((known) => known.slice(3));
  const suggestion = didYouMean(name, [...type.fields.keys(), ...type.constants.keys(), ...getters]);
  return mistake(`${simpleName(type.name)} has no field or property "${name}".${suggestion}`);
}

export function readMember(target: Value, name: string): Value {
  if (target === null || target === undefined) throw nullTarget(`read "${name}" of`, target);
  const read = findReader(classOf(target), name);
  if (!read) throw unknownMember(classOf(target), name);
  return read(target);
}

export function writeMember(target: Value, name: string, value: Value): void {
  if (target === null || target === undefined) throw nullTarget(`set "${name}" of`, target);
  const type = classOf(target);
  const write = findWriter(type, name);
  if (!write) throw mistake(`${simpleName(type.name)} has no field or property "${name}" that can be set`);
  write(target, value);
}
