import { toRaw } from "../../languages/model/convert.ts";
import { ScriptError } from "../../languages/model/errors.ts";
import type { FieldDescription, MethodDescription, ScriptClass } from "../../languages/model/script-class.ts";
import { isScriptObject, type Value } from "../../languages/model/value.ts";

export type Methods<Self> = Readonly<Record<string, MethodDescription<Self>>>;

export function method<Self>(
  signature: MethodDescription<Self>["signature"],
  doc: string,
  call: MethodDescription<Self>["call"],
): MethodDescription<Self> {
  return { signature, doc, call };
}

export function isInstance(value: Value, scriptClass: ScriptClass): boolean {
  return isScriptObject(value) && value.scriptClass.names.has(scriptClass.name);
}

/** An argument that has to be of one of our classes. */
export function argument<Wanted>(value: Value, scriptClass: ScriptClass): Wanted {
  if (isInstance(value, scriptClass)) return value as Wanted;
  const given = isScriptObject(value) ? `a ${value.scriptClass.name}` : `"${toRaw(value ?? null)}"`;
  throw illegalArgument(`Expected a ${scriptClass.name}, but got ${given}`);
}

export function illegalArgument(message: string): ScriptError {
  return new ScriptError(message, { javaClass: "java.lang.IllegalArgumentException" });
}

/** `getName()` and `setName(value)` for each field `name`, as Java's beans have. */
export function accessorsOf<Self>(fields: Readonly<Record<string, FieldDescription<Self>>>): Methods<Self> {
  const methods: Record<string, MethodDescription<Self>> = {};
  for (const [name, { type, get, set }] of Object.entries(fields)) {
    const capitalized = name.charAt(0).toUpperCase() + name.slice(1);
    methods[`get${capitalized}`] = method(`(): ${type}`, `Reads \`${name}\`.`, get);
    if (set) methods[`set${capitalized}`] = method(`(value: ${type}): void`, `Assigns \`${name}\`.`, set);
  }
  return methods;
}
