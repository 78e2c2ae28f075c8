import { ScriptError } from "../model/errors.ts";
import { defineClass, type MethodDescription, type ScriptClass } from "../model/script-class.ts";
import type { Value } from "../model/value.ts";

type Signature = MethodDescription<unknown>["signature"];
type Result = ReturnType<MethodDescription<unknown>["call"]>;

export type Methods<Self> = Record<string, MethodDescription<Self>>;

export function method<Self>(
  signature: Signature,
  call: (self: Self, ...args: Value[]) => Result,
): MethodDescription<Self> {
  return { signature, call };
}

/** A static method or a constructor. */
export function procedure(signature: Signature, call: (...args: Value[]) => Result): MethodDescription<unknown> {
  return { signature, call: (_, ...args) => call(...args) };
}

/** An exception that scripts can catch. A name with no package is one of `java.lang`. */
export function javaError(name: string, message: string): ScriptError {
  return new ScriptError(message, { javaClass: name.includes(".") ? name : `java.lang.${name}` });
}

export const MISTAKE = "bsh.EvalError";

/** What a Java compiler would have refused, such as an unknown method. BeanShell's `catch` does not see it. */
export function mistake(message: string): ScriptError {
  return javaError(MISTAKE, message);
}

export function simpleName(className: string): string {
  return className.slice(className.lastIndexOf(".") + 1);
}

/** A class of named constants, each of which prints as its name. */
export function defineEnum(name: string, members: readonly string[]): ScriptClass {
  const scriptClass = defineClass<{ member: string }>({ name, toText: (self) => self.member });
  return defineClass({
    name,
    constants: Object.fromEntries(members.map((member) => [member, { scriptClass, member }])),
  });
}
