import { bytesOf, isBinary } from "../../guest/encoding.ts";
import { ask, askInJson, give, hold, take } from "../../guest/host.ts";
import { harden, trust } from "./harden.ts";
import { Markup, markupOf } from "./markup.ts";
import type { ClassShape, Wire } from "./wire.ts";

const DEEPEST_NESTING = 100;
const { stringify } = JSON;

/** Lets a subclass put its private fields on an object that was made elsewhere. */
class Adopter {
  constructor(object: object) {
    // biome-ignore lint/correctness/noConstructorReturn: that is its whole purpose
    return object;
  }
}

/** Ties a stand-in to an object of the host, out of any script's reach. */
class Tie extends Adopter {
  readonly #id: number;
  // biome-ignore lint/correctness/noUnusedPrivateClassMembers: the host keeps its object while this lives
  readonly #reference: object;

  constructor(standIn: object, id: number) {
    super(standIn);
    this.#id = id;
    this.#reference = hold(id);
  }

  static idOf(value: object): number | undefined {
    return #id in value ? value.#id : undefined;
  }
}

const prototypes: object[] = [];
const standIns = new Map<number, object>();

/** Within one event an object of the host has one stand-in, so `===` works. */
export function forgetStandIns(): void {
  standIns.clear();
}

function idOf(standIn: object): number {
  const id = Tie.idOf(standIn);
  if (id === undefined) throw new TypeError("A method was called without its object: write object.method(...)");
  return id;
}

/** Ends every stand-in's prototype chain: a name that is not a method is a field, a getter or `get(name)`. */
const MEMBERS = new Proxy(Object.freeze({}), {
  get: (target, name, self) =>
    typeof name === "symbol" || name in target || Tie.idOf(self) === undefined
      ? Reflect.get(target, name, self)
      : fromWire(askInJson(`["get",${idOf(self)},${stringify(name)}]`)),
  set(_, name, value, self): boolean {
    askInJson(`["set",${idOf(self)},${stringify(String(name))},${jsonOf(value)}]`);
    return true;
  },
});
trust(MEMBERS);

function prototypeOf(classId: number): object {
  const { methods, fields, isIterable } = ask<ClassShape>("class", classId);
  const members: PropertyDescriptorMap = {};
  const define = (name: PropertyKey, value: (this: object, ...args: unknown[]) => unknown): void => {
    Object.defineProperty(members, name, { value: { value }, enumerable: true, configurable: true });
  };
  for (const name of methods.filter((method) => !fields.includes(method))) {
    const quotedName = stringify(name);
    define(name, function (...args) {
      let list = "";
      for (let index = 0; index < args.length; index++) list += (index > 0 ? "," : "") + jsonOf(args[index]);
      return fromWire(askInJson(`["call",${idOf(this)},${quotedName},[${list}]]`));
    });
  }
  for (const name of ["toString", "toJSON"]) {
    define(name, function () {
      return ask("text", idOf(this));
    });
  }
  if (isIterable) {
    define(Symbol.iterator, function* () {
      const cursor = fromWire(ask("iterate", idOf(this))) as object;
      const next = (): Wire[] => ask("next", idOf(cursor));
      for (let step = next(); step.length > 0; step = next()) yield fromWire(step[0] as Wire);
    });
  }
  const prototype = Object.create(MEMBERS, members);
  harden(prototype);
  prototypes[classId] = prototype;
  return prototype;
}

function standInFor(id: number, classId: number): object {
  let standIn = standIns.get(id);
  if (!standIn) {
    standIn = Object.freeze(new Tie(Object.create(prototypes[classId] ?? prototypeOf(classId)), id));
    standIns.set(id, standIn);
  }
  return standIn;
}

export function fromWire(wire: Wire): unknown {
  if (typeof wire !== "object" || wire === null) return wire;
  switch (wire[0]) {
    case "undefined":
      return undefined;
    case "object":
      return standInFor(wire[1], wire[2] as number);
    case "markup":
      return markupOf(wire[1], wire[2]);
    case "list":
      return wire[1].map(fromWire);
    case "record":
      return Object.fromEntries(wire[1].map(([key, item]) => [key, fromWire(item)]));
    case "map":
      return new Map(wire[1].map(([key, item]) => [fromWire(key), fromWire(item)]));
    case "bytes":
      return take();
    default:
      return wire[0] === "number" ? Number(wire[1]) : BigInt(wire[1]);
  }
}

function jsonOf(value: unknown): string {
  return stringify(typeof value === "string" ? value : toWire(value));
}

export function toWire(value: unknown, depth = 0): Wire {
  switch (typeof value) {
    case "string":
    case "boolean":
      return value;
    case "number":
      return Number.isFinite(value) ? value : ["number", String(value)];
    case "bigint":
      return ["bigint", String(value)];
    case "undefined":
      return ["undefined"];
    case "object":
      return value && objectToWire(value, depth + 1);
    default:
      throw new TypeError(`A ${typeof value} cannot be passed out of JavaScript`);
  }
}

function objectToWire(value: object, depth: number): Wire {
  const id = Tie.idOf(value);
  if (id !== undefined) return ["object", id];
  const textSpans = Markup.textSpansOf(value);
  if (textSpans) return ["markup", String.prototype.valueOf.call(value), textSpans];
  if (depth > DEEPEST_NESTING)
    throw new TypeError(`A value holds itself, or nests over ${DEEPEST_NESTING} levels deep`);
  if (value instanceof Date) return value.toJSON();
  if (value instanceof Error || value instanceof String || value instanceof URL) return String(value);
  if (isBinary(value)) {
    give(bytesOf(value));
    return ["bytes"];
  }
  if (Array.isArray(value) || value instanceof Set) return ["list", Array.from(value, (item) => toWire(item, depth))];
  const entries = value instanceof Map ? [...value] : Object.entries(value);
  return ["map", Array.from(entries, ([key, item]) => [toWire(key, depth), toWire(item, depth)])];
}
