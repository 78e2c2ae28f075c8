import { mapKey, valuesEqual } from "../model/convert.ts";
import type { ScriptClass } from "../model/script-class.ts";
import { isScriptObject, type ScriptObject, type Value, type ValueMap } from "../model/value.ts";
import { JavaChar } from "./boxes.ts";
import type { Order } from "./compare.ts";
import { hashOf } from "./hash.ts";
import { runningBudget } from "./running.ts";

/** To the host an ordinary `Map`, but one that lists its entries in the order of a Java class. */
abstract class OrderedMap extends Map<Value, Value> implements ScriptObject {
  constructor(readonly scriptClass: ScriptClass) {
    super();
  }

  protected abstract orderedKeys(): Value[];

  protected insertedKeys(): Value[] {
    return [...super.keys()];
  }

  override keys(): MapIterator<Value> {
    return this.orderedKeys().values();
  }

  override values(): MapIterator<Value> {
    return this.keys().map((key) => this.get(key));
  }

  override entries(): MapIterator<[Value, Value]> {
    return this.keys().map((key): [Value, Value] => [key, this.get(key)]);
  }

  override [Symbol.iterator](): MapIterator<[Value, Value]> {
    return this.entries();
  }
}

const LOAD_FACTOR = 0.75;

/** Lists keys by bucket, and within a bucket as they came. */
export class HashMap extends OrderedMap {
  #buckets = 16;

  override set(key: Value, value: Value): this {
    super.set(key, value);
    if (this.size > this.#buckets * LOAD_FACTOR) this.#buckets *= 2;
    return this;
  }

  protected orderedKeys(): Value[] {
    const bucketOf = (hash: number): number => (hash ^ (hash >>> 16)) & (this.#buckets - 1);
    return this.insertedKeys()
      .map((key) => ({ key, bucket: bucketOf(hashOf(key)) }))
      .sort((a, b) => a.bucket - b.bucket)
      .map(({ key }) => key);
  }
}

/** Lists keys from the last bucket to the first, newest first. Growing reverses a bucket, so the growth is replayed. */
export class Hashtable extends OrderedMap {
  protected orderedKeys(): Value[] {
    let buckets: Value[][] = Array.from({ length: 11 }, () => []);
    const add = (key: Value): void => void buckets[(hashOf(key) & 0x7fffffff) % buckets.length]?.push(key);
    const listed = (): Value[] => buckets.flat().reverse();
    for (const [count, key] of this.insertedKeys().entries()) {
      if (count >= Math.floor(buckets.length * LOAD_FACTOR)) {
        const earlier = listed();
        buckets = Array.from({ length: buckets.length * 2 + 1 }, () => []);
        earlier.forEach(add);
      }
      add(key);
    }
    return listed();
  }
}

export class TreeMap extends OrderedMap {
  readonly sortedKeys: Value[] = [];

  constructor(
    scriptClass: ScriptClass,
    readonly order: Order,
  ) {
    super(scriptClass);
  }

  /** How many keys come before this one. */
  rank(key: Value): number {
    let [low, high] = [0, this.sortedKeys.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.order(this.sortedKeys[middle], key) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  override set(key: Value, value: Value): this {
    if (!this.has(key)) this.sortedKeys.splice(this.rank(key), 0, key);
    return super.set(key, value);
  }

  override delete(key: Value): boolean {
    if (this.has(key)) this.sortedKeys.splice(this.sortedKeys.indexOf(key), 1);
    return super.delete(key);
  }

  override clear(): void {
    this.sortedKeys.length = 0;
    super.clear();
  }

  protected orderedKeys(): Value[] {
    return this.sortedKeys.slice();
  }
}

/** The key under which `map` holds, or would hold, this value: an equal object may be there already. */
export function keyIn(map: ValueMap, value: Value): Value {
  const key = mapKey(value);
  if (map.has(key)) return key;
  if (map instanceof TreeMap) {
    const next = map.sortedKeys[map.rank(key)];
    return map.order(key, next ?? key) === 0 ? (next ?? key) : key;
  }
  if (!isComparedByContent(key)) return key;
  for (const other of Map.prototype.keys.call(map)) {
    runningBudget().step();
    if (valuesEqual(key, other)) return other;
  }
  return key;
}

function isComparedByContent(key: Value): boolean {
  if (Array.isArray(key) || key instanceof Map) return true;
  return isScriptObject(key) && key.scriptClass.equals !== undefined && !(key instanceof JavaChar);
}
