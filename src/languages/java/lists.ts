import { valuesEqual } from "../model/convert.ts";
import type { Value } from "../model/value.ts";
import { javaError, type Methods, method } from "./define.ts";
import { JavaIterator, noSuchElement } from "./iterator.ts";
import {
  ARRAY_LIST,
  append,
  defineList,
  indexIn,
  insert,
  LIST_METHODS,
  type List,
  removeAt,
  removeItem,
  replaceAt,
} from "./list.ts";
import { allowItems } from "./running.ts";
import { copyArray } from "./system.ts";

type ListMethod = Methods<List>[string];

/** Looks at, or takes, the item at one end. With none there it throws what `whenEmpty` makes, or gives null. */
function atEnd(end: 0 | -1, takes: boolean, whenEmpty?: () => Error): ListMethod {
  return method("(): unknown", (self): Value => {
    if (self.length === 0 && whenEmpty) throw whenEmpty();
    return (takes ? self.splice(end, 1)[0] : self.at(end)) ?? null;
  });
}

const addLast: ListMethod = method("(item: unknown): void", (self, item) => void append(self, item));
const addFirst: ListMethod = method("(item: unknown): void", (self, item) => insert(self, 0, item));

const VECTOR_METHODS: Methods<List> = {
  addElement: addLast,
  elementAt: method("(index: number): unknown", (self, index) => self[indexIn(self, index)]),
  firstElement: atEnd(0, false, noSuchElement),
  lastElement: atEnd(-1, false, noSuchElement),
  insertElementAt: method("(item: unknown, index: number): void", (self, item, index) => insert(self, index, item)),
  setElementAt: method(
    "(item: unknown, index: number): void",
    (self, item, index) => void replaceAt(self, index, item),
  ),
  removeElement: method("(item: unknown): boolean", removeItem),
  removeElementAt: method("(index: number): void", (self, index) => void removeAt(self, index)),
  removeAllElements: method("(): void", (self) => void self.splice(0)),
  setSize: method("(size: number): void", (self, size) => {
    const [before, after] = [self.length, indexIn(self, size, Infinity)];
    allowItems(after);
    self.length = after;
    self.fill(null, before);
  }),
  copyInto: method("(array: unknown[]): void", (self, array) => copyArray(self, 0, array, 0, self.length)),
  elements: method("(): Enumeration", (self) => new JavaIterator(self)),
};

const emptyStack = (): Error => javaError("java.util.EmptyStackException", "The stack is empty");

const STACK_METHODS: Methods<List> = {
  ...VECTOR_METHODS,
  push: method("(item: unknown): unknown", (self, item) => append(self, item) && item),
  pop: atEnd(-1, true, emptyStack),
  peek: atEnd(-1, false, emptyStack),
  empty: method("(): boolean", (self) => self.length === 0),
  search: method("(item: unknown): number", (self, item) => {
    const index = self.findLastIndex((other) => valuesEqual(item, other));
    return index < 0 ? -1 : self.length - index;
  }),
};

const DEQUE_METHODS: Methods<List> = {
  addFirst,
  addLast,
  push: addFirst,
  offer: method("(item: unknown): boolean", append),
  offerLast: method("(item: unknown): boolean", append),
  offerFirst: method("(item: unknown): boolean", (self, item) => {
    insert(self, 0, item);
    return true;
  }),
  getFirst: atEnd(0, false, noSuchElement),
  getLast: atEnd(-1, false, noSuchElement),
  element: atEnd(0, false, noSuchElement),
  peek: atEnd(0, false),
  peekFirst: atEnd(0, false),
  peekLast: atEnd(-1, false),
  poll: atEnd(0, true),
  pollFirst: atEnd(0, true),
  pollLast: atEnd(-1, true),
  pop: atEnd(0, true, noSuchElement),
  removeFirst: atEnd(0, true, noSuchElement),
  removeLast: atEnd(-1, true, noSuchElement),
  remove: method("(indexOrItem?: unknown): unknown", (self, which) => {
    if (which === undefined && self.length === 0) throw noSuchElement();
    return LIST_METHODS.remove?.call(self, which === undefined ? 0 : which);
  }),
  descendingIterator: method("(): Iterator", (self) => new JavaIterator(self.toReversed())),
};

const DEQUE_NAMES = ["java.util.Queue", "java.util.Deque"];

export const VECTOR = defineList("Vector", VECTOR_METHODS);

export const LIST_CLASSES = [
  ARRAY_LIST,
  VECTOR,
  defineList("Stack", STACK_METHODS, ["java.util.Vector"]),
  defineList("LinkedList", DEQUE_METHODS, DEQUE_NAMES),
  defineList("ArrayDeque", DEQUE_METHODS, DEQUE_NAMES),
];
