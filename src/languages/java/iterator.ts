import { defineClass, type ScriptClass } from "../model/script-class.ts";
import type { ScriptObject, Value } from "../model/value.ts";
import { javaError, method } from "./define.ts";
import { allowItems } from "./running.ts";

/** The collection under an iterator. */
interface Backing {
  size(): number;
  /** `index` is the item's place in the collection as it is now. */
  remove(item: Value, index: number): void;
}

/** Serves as both an `Iterator` and an `Enumeration`. */
export class JavaIterator implements ScriptObject {
  readonly scriptClass: ScriptClass = ITERATOR;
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
    if (this.#size !== this.#items.length - this.#removed) throw changedInLoop();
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

/** Reads the list itself and not a copy, and goes both ways. */
export class ListIterator extends JavaIterator {
  override readonly scriptClass = LIST_ITERATOR;
  #length: number;
  /** The index of the item last handed out. */
  #last: number | undefined;

  constructor(
    private readonly list: Value[],
    public index = 0,
  ) {
    super([]);
    this.#length = list.length;
  }

  override hasNext(): boolean {
    return this.index !== this.list.length;
  }

  override next(): Value {
    const item = this.#take(this.index);
    this.index++;
    return item;
  }

  previous(): Value {
    const item = this.#take(this.index - 1);
    this.index--;
    return item;
  }

  override remove(): void {
    this.index = this.#current;
    this.#splice(1);
  }

  add(item: Value): void {
    this.#splice(0, item);
    this.index++;
  }

  set(item: Value): void {
    this.list.splice(this.#current, 1, item);
  }

  #take(index: number): Value {
    if (this.list.length !== this.#length) throw changedInLoop();
    if (index < 0 || index >= this.#length) throw noSuchElement();
    this.#last = index;
    return this.list[index];
  }

  #splice(removed: number, ...added: Value[]): void {
    allowItems(this.list.length);
    this.list.splice(this.index, removed, ...added);
    this.#length = this.list.length;
    this.#last = undefined;
  }

  get #current(): number {
    if (this.#last === undefined) throw javaError("IllegalStateException", "Call next() first");
    return this.#last;
  }
}

function changedInLoop(): Error {
  return javaError("java.util.ConcurrentModificationException", "The collection changed during a loop over it");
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

const LIST_ITERATOR: ScriptClass = defineClass<ListIterator>({
  name: "java.util.ListIterator",
  extends: ITERATOR,
  methods: {
    hasPrevious: method("(): boolean", (self) => self.index > 0),
    previous: method("(): unknown", (self) => self.previous()),
    nextIndex: method("(): number", (self) => self.index),
    previousIndex: method("(): number", (self) => self.index - 1),
    set: method("(item: unknown): void", (self, item) => self.set(item)),
    add: method("(item: unknown): void", (self, item) => self.add(item)),
  },
});
