import { defineClass, type ScriptClass } from "../model/script-class.ts";
import type { ScriptObject, Value } from "../model/value.ts";
import { method } from "./define.ts";

/** A Java array: it has a `length` and no `size()`, and never grows. */
export class JavaArray implements ScriptObject {
  constructor(
    readonly items: Value[],
    /** As in source code: `int`, `java.lang.String` or `int[]`. */
    readonly elementType = "java.lang.Object",
  ) {}

  get scriptClass(): ScriptClass {
    return arrayClass(this.elementType);
  }
}

export function stringArray(items: Value[]): JavaArray {
  return new JavaArray(items, "java.lang.String");
}

const PRIMITIVE_CODES = new Map(
  Object.entries({ boolean: "Z", byte: "B", char: "C", short: "S", int: "I", long: "J", float: "F", double: "D" }),
);

function descriptorOf(type: string): string {
  return type.endsWith("[]") ? `[${descriptorOf(type.slice(0, -2))}` : (PRIMITIVE_CODES.get(type) ?? `L${type};`);
}

const arrayClasses = new Map<string, ScriptClass>();

function arrayClass(elementType: string): ScriptClass {
  const known = arrayClasses.get(elementType);
  if (known) return known;
  const made = defineClass<JavaArray>({
    name: `[${descriptorOf(elementType)}`,
    fields: { length: { type: "number", get: (self) => self.items.length } },
    methods: { clone: method("(): unknown[]", (self) => new JavaArray(self.items.slice(), elementType)) },
    iterate: (self) => self.items,
  });
  arrayClasses.set(elementType, made);
  return made;
}

export function signedBytes(bytes: Uint8Array): Int8Array {
  return new Int8Array(bytes.buffer, bytes.byteOffset, bytes.length);
}

export const BYTES = defineClass<Uint8Array>({
  name: "[B",
  fields: { length: { type: "number", get: (self) => self.length } },
  methods: { clone: method("(): Uint8Array", (self) => Uint8Array.from(self)) },
  iterate: signedBytes,
});
