import type { Text } from "./markup.ts";
import type { Value } from "./value.ts";

/** One description serves every language and the published `.d.ts`. */
export interface MethodDescription<Self> {
  /**
   * In TypeScript's syntax, such as `(name: string, fallback?: string): string`.
   * It also fixes how many arguments a call may have. Overloads are an array, served by the one `call`.
   * JavaScript gets markup only from a member whose type is `Markup`, as `link` needs. From any other it gets a string.
   */
  readonly signature: string | readonly string[];
  readonly doc?: string;
  /** Returns nothing for a void method. */
  // biome-ignore lint/suspicious/noConfusingVoidType: lets a void method be written as a plain call
  call(self: Self, ...args: Value[]): Value | void;
}

/** A public field, such as `event.action`. */
export interface FieldDescription<Self> {
  readonly type: string;
  readonly doc?: string;
  get(self: Self): Value;
  set?(self: Self, value: Value): void;
}

export interface ClassDescription<Self> {
  /** The Java name, as `getClass().getName()` reports it. Its last part names the type in the `.d.ts`. */
  readonly name: string;
  readonly doc?: string;
  /** Members are inherited from it. */
  readonly extends?: ScriptClass;
  /** Further Java names for which `instanceof` holds. */
  readonly implements?: readonly string[];
  /** A method `get(name)` also answers `$object.name`, when no field or getter does. */
  readonly methods?: Readonly<Record<string, MethodDescription<Self>>>;
  readonly fields?: Readonly<Record<string, FieldDescription<Self>>>;
  readonly construct?: MethodDescription<undefined>;
  readonly staticMethods?: Readonly<Record<string, MethodDescription<undefined>>>;
  readonly constants?: Readonly<Record<string, Value>>;
  toText?(self: Self): Text;
  equals?(self: Self, other: Value): boolean;
  iterate?(self: Self): Iterable<Value>;
}

export interface Method {
  readonly name: string;
  readonly fewestArguments: number;
  readonly mostArguments: number;
  readonly description: MethodDescription<unknown>;
  readonly call: (self: unknown, ...args: Value[]) => Value;
}

/** A description made ready for look-ups. The tables are maps, so no name reaches a prototype. */
export interface ScriptClass {
  readonly name: string;
  readonly description: ClassDescription<unknown>;
  /** Its own name, and those of all that it extends and implements. */
  readonly names: ReadonlySet<string>;
  readonly methods: ReadonlyMap<string, Method>;
  readonly fields: ReadonlyMap<string, FieldDescription<unknown>>;
  readonly construct: Method | undefined;
  readonly staticMethods: ReadonlyMap<string, Method>;
  readonly constants: ReadonlyMap<string, Value>;
  readonly toText: ((self: unknown) => Text) | undefined;
  readonly equals: ((self: unknown, other: Value) => boolean) | undefined;
  readonly iterate: ((self: unknown) => Iterable<Value>) | undefined;
}

export function defineClass<Self>(own: ClassDescription<Self>): ScriptClass {
  // Dispatch passes a member only objects of its own class, so `Self` can be forgotten here.
  const description = own as ClassDescription<unknown>;
  const base = description.extends;
  return {
    name: description.name,
    description,
    names: new Set([description.name, ...(description.implements ?? []), ...(base?.names ?? ["java.lang.Object"])]),
    methods: new Map([...(base?.methods ?? []), ...methodsOf(description.methods)]),
    fields: new Map([...(base?.fields ?? []), ...Object.entries(description.fields ?? {})]),
    construct: description.construct && methodOf(description.name, description.construct),
    staticMethods: new Map([...(base?.staticMethods ?? []), ...methodsOf(description.staticMethods)]),
    constants: new Map([...(base?.constants ?? []), ...Object.entries(description.constants ?? {})]),
    toText: description.toText ?? base?.toText,
    equals: description.equals ?? base?.equals,
    iterate: description.iterate ?? base?.iterate,
  };
}

function methodsOf(descriptions: Readonly<Record<string, MethodDescription<never>>> = {}): [string, Method][] {
  return Object.entries(descriptions).map(([name, description]) => [name, methodOf(name, description)]);
}

function methodOf(name: string, description: MethodDescription<never>): Method {
  const overloads = [description.signature].flat().map(parametersOf);
  const isRest = (parameter: string): boolean => parameter.startsWith("...");
  const isRequired = (parameter: string): boolean => !isRest(parameter) && !parameter.endsWith("?");
  return {
    name,
    fewestArguments: Math.min(...overloads.map((parameters) => parameters.filter(isRequired).length)),
    mostArguments: Math.max(...overloads.map((parameters) => (parameters.some(isRest) ? Infinity : parameters.length))),
    description: description as MethodDescription<unknown>,
    call: description.call as Method["call"],
  };
}

/** The parameter names of a signature, with their `...` and `?`. Types hold no parentheses or braces. */
function parametersOf(signature: string): string[] {
  return signature.slice(0, signature.indexOf(")")).match(/(\.\.\.)?\w+\??(?=:)/g) ?? [];
}
