import { defineClass, type ScriptClass } from "../model/script-class.ts";
import type { ScriptObject, Value } from "../model/value.ts";
import { javaError, method } from "./define.ts";

/** The collection under an iterator. */
interface Backing {
  size(): number;
  /** `index` is the item's place in the collection as it is now. */
  remove(item: Value, index: number): void;
}

/** Serves as both an `Iterator` and an `Enumeration`. */
export class JavaIterator implements ScriptObject {
  readonly scriptClass = ITERATOR;
  readonly #items: readonly Value[];
  readonly #backing: Backing | undefined;
  #position = 0;
  #removed = 0;
  #canRemove = false;

  constructor(items: Iterable<Value>, backing?: Backing) {
    this.#items = [...items];
    this.#backing = backing;
  }

  hasNext(): boolean {
    return this.#position - this.#removed !== this.#size;
  }

  next(): Value {
    if (this.#size !== this.#items.length - this.#removed) {
      throw javaError("java.util.ConcurrentModificationException", "The collection changed during a loop over it");
    }
    if (!this.hasNext()) throw noSuchElement();
    this.#canRemove = true;
    return this.#items[this.#position++];
  }

  remove(): void {
    if (!this.#backing) throw javaError("UnsupportedOperationException", "This iterator cannot remove");
    if (!this.#canRemove) throw javaError("IllegalStateException", "Call next() before remove()");
    this.#backing.remove(this.#items[this.#position - 1], this.#position - 1 - this.#removed);
    this.#removed++;
    this.#canRemove = false;
  }

  *[Symbol.iterator](): Iterator<Value> {
    while (this.hasNext()) yield this.next();
  }

  get #size(): number {
    return this.#backing?.size() ?? this.#items.length;
  }
}

export function noSuchElement(): Error {
  return javaError("java.util.NoSuchElementException", "There is no element left");
}

const ITERATOR: ScriptClass = defineClass<JavaIterator>({
  name: "java.util.Iterator",
  implements: ["java.util.Enumeration"],
  methods: {
    hasNext: method("(): boolean", (self) => self.hasNext()),
    next: method("(): unknown", (self) => self.next()),
    remove: method("(): void", (self) => self.remove()),
    hasMoreElements: method("(): boolean", (self) => self.hasNext()),
    nextElement: method("(): unknown", (self) => self.next()),
  },
  iterate: (self) => self,
});
