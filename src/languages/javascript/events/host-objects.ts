import { JavaArray } from "../../java/array.ts";
import { isNumeric, JavaChar, numberOf } from "../../java/boxes.ts";
import { allowItems } from "../../java/running.ts";
import { iterate, mapKey, nested, toRaw } from "../../model/convert.ts";
import { findReader, requireMethod, writeMember } from "../../model/dispatch.ts";
import { ScriptError } from "../../model/errors.ts";
import { Markup } from "../../model/markup.ts";
import { defineClass, type Method, type ScriptClass } from "../../model/script-class.ts";
import type { ScriptObject, Value } from "../../model/value.ts";
import type { Sandbox } from "../sandbox.ts";
import type { ClassShape, Wire } from "./guest/wire.ts";

const UNDEFINED: Wire = ["undefined"];
const CURSOR = defineClass({ name: "Cursor" });
const RETURNS_MARKUP = /\)\s*:.*\bMarkup\b/;
const MOST_MEMBERS_NOTED = 100;

interface Cursor extends ScriptObject {
  readonly items: Iterator<Value>;
}

export type ObjectQuestion =
  | readonly ["call", id: number, name: string, args: readonly Wire[]]
  | readonly ["get", id: number, name: string]
  | readonly ["set", id: number, name: string, value: Wire]
  | readonly ["text" | "iterate" | "next" | "class", id: number];

/** The objects of the host that one sandbox holds, and the conversion of values both ways. */
export class HostObjects {
  readonly #byId = new Map<number, ScriptObject>();
  #idsOfThisEvent = new Map<ScriptObject, number>();
  /** The names that this event read as members, each with the class that had no such method. */
  readonly membersRead = new Map<string, ScriptClass>();
  #lastId = 0;
  readonly #classIds = new Map<ScriptClass, number>();

  constructor(private readonly sandbox: () => Sandbox) {}

  /** Goes with the guest's `forgetStandIns`. */
  beginEvent(): void {
    this.#idsOfThisEvent = new Map();
    if (this.membersRead.size > 0) this.membersRead.clear();
  }

  release(id: number): void {
    this.#byId.delete(id);
  }

  answer(question: ObjectQuestion): unknown {
    if (question[0] === "class") return shapeOf([...this.#classIds.keys()][question[1]] as ScriptClass);
    const object = this.#object(question[1]);
    const type = object.scriptClass;
    switch (question[0]) {
      case "call": {
        const args = question[3].map((argument) => this.fromWire(argument));
        while (args.length > 0 && args.at(-1) === undefined && !takes(type, question[2], args.length)) args.pop();
        const method = requireMethod(type, question[2], args.length);
        const result = method.call(object, ...args.map((argument) => argument ?? null));
        return this.toWire(result, result instanceof Markup && returnsMarkup(method));
      }
      case "get": {
        if (this.membersRead.size < MOST_MEMBERS_NOTED) this.membersRead.set(question[2], type);
        const value = findReader(type, question[2])?.(object);
        return this.toWire(value, value instanceof Markup && isMarkupMember(type, question[2]));
      }
      case "set":
        return writeMember(object, question[2], this.fromWire(question[3]) ?? null);
      case "text":
        return toRaw(object);
      case "iterate":
        return this.toWire({ scriptClass: CURSOR, items: (iterate(object) ?? [])[Symbol.iterator]() } as Cursor);
      case "next": {
        const step = (object as Cursor).items.next();
        return step.done ? [] : [this.toWire(step.value)];
      }
    }
  }

  /** Markup stays markup only where the API promises it. Elsewhere a script expects an ordinary string. */
  toWire(value: Value, keepsMarkup = false): Wire {
    if (typeof value === "string" || typeof value === "boolean" || value === null) return value;
    if (value === undefined) return UNDEFINED;
    if (value instanceof Markup) return keepsMarkup ? ["markup", value.raw, value.textSpans] : value.raw;
    if (value instanceof JavaChar) return toRaw(value);
    if (isNumeric(value)) {
      const number = numberOf(value);
      if (typeof value === "bigint" && !Number.isSafeInteger(number)) return ["bigint", String(value)];
      return Number.isFinite(number) ? number : ["number", String(number)];
    }
    if (value instanceof Uint8Array) {
      this.sandbox().bytesToGuest.push(value);
      return ["bytes"];
    }
    if (value instanceof Map) {
      const kind = value.keys().every((key) => typeof key === "string") ? "record" : "map";
      return nested(() => [kind, Array.from(value, ([key, item]) => [this.toWire(key), this.toWire(item)])]);
    }
    const items = value instanceof JavaArray ? value.items : value;
    if (Array.isArray(items)) return nested(() => ["list", items.map((item) => this.toWire(item))]);
    return ["object", this.#idOf(items), this.#classIdOf(items.scriptClass)];
  }

  fromWire(wire: Wire): Value {
    if (typeof wire !== "object" || wire === null) return wire;
    switch (wire[0]) {
      case "undefined":
        return undefined;
      case "object":
        return this.#object(wire[1]);
      case "markup":
        return new Markup(wire[1], wire[2]);
      case "bytes":
        return this.sandbox().bytesFromGuest.shift() ?? new Uint8Array();
      case "list":
        allowItems(wire[1].length);
        return wire[1].map((item) => this.fromWire(item) ?? null);
      case "map":
      case "record":
        return new Map(wire[1].map(([key, item]) => [mapKey(this.fromWire(key)), this.fromWire(item) ?? null]));
      default:
        return wire[0] === "number" ? Number(wire[1]) : BigInt(wire[1]);
    }
  }

  #object(id: number): ScriptObject {
    const object = this.#byId.get(id);
    if (!object) throw new ScriptError("The script used an object that no longer exists");
    return object;
  }

  #idOf(object: ScriptObject): number {
    const known = this.#idsOfThisEvent.get(object);
    if (known !== undefined) return known;
    // Ids are positive 32-bit integers in QuickJS, and the oldest are long gone when they wrap.
    do this.#lastId = (this.#lastId % 0x7fffffff) + 1;
    while (this.#byId.has(this.#lastId));
    this.#idsOfThisEvent.set(object, this.#lastId);
    this.#byId.set(this.#lastId, object);
    return this.#lastId;
  }

  #classIdOf(type: ScriptClass): number {
    if (!this.#classIds.has(type)) this.#classIds.set(type, this.#classIds.size);
    return this.#classIds.get(type) as number;
  }
}

function shapeOf(type: ScriptClass): ClassShape {
  return {
    methods: [...new Set([...type.methods.keys(), ...type.staticMethods.keys(), "equals", "getClass"])],
    fields: [...type.fields.keys()],
    isIterable: type.iterate !== undefined,
  };
}

/** In JavaScript a last argument that is `undefined` is the same as none, where the method can do without it. */
function takes(type: ScriptClass, name: string, count: number): boolean {
  return count <= (type.methods.get(name)?.fewestArguments ?? count);
}

function returnsMarkup(method: Method | undefined): boolean {
  return [method?.description.signature ?? []].flat().some((signature) => RETURNS_MARKUP.test(signature));
}

function isMarkupMember(type: ScriptClass, name: string): boolean {
  const field = type.fields.get(name);
  if (field) return /\bMarkup\b/.test(field.type);
  return returnsMarkup(type.methods.get(`get${name.charAt(0).toUpperCase()}${name.slice(1)}`));
}
