import { toInteger, unexpected } from "../model/convert.ts";
import { defineClass, type ScriptClass } from "../model/script-class.ts";
import type { ScriptObject, Value } from "../model/value.ts";
import { javaError, method, procedure } from "./define.ts";

export function bytesArgument(value: Value): Uint8Array {
  if (value instanceof Uint8Array) return value;
  throw unexpected("a byte array", value);
}

/** An `InputStream` over bytes that are already in memory. */
export class ByteStream implements ScriptObject {
  constructor(
    readonly scriptClass: ScriptClass,
    public unread: Uint8Array,
  ) {}

  /** A copy, so that a script cannot change what others read. */
  take(count: number): Uint8Array {
    const taken = Uint8Array.from(this.unread.subarray(0, count));
    this.unread = this.unread.subarray(count);
    return taken;
  }
}

function read(self: ByteStream, into: Value, from: Value = 0, most?: Value): number {
  if (into === undefined) return self.take(1)[0] ?? -1;
  const [target, offset] = [bytesArgument(into), toInteger(from)];
  const count = most === undefined ? target.length : toInteger(most);
  if (offset < 0 || count < 0 || offset + count > target.length) {
    throw javaError("IndexOutOfBoundsException", `Cannot read ${count} bytes to ${offset} of ${target.length}`);
  }
  const taken = self.take(count);
  target.set(taken, offset);
  return taken.length === 0 && count > 0 ? -1 : taken.length;
}

export const INPUT_STREAM = defineClass<ByteStream>({
  name: "java.io.InputStream",
  methods: {
    read: method("(into?: Uint8Array, offset?: number, count?: number): number", read),
    readAllBytes: method("(): Uint8Array", (self) => self.take(self.unread.length)),
    available: method("(): number", (self) => self.unread.length),
    close: method("(): void", () => undefined),
  },
});

export const BYTE_ARRAY_INPUT_STREAM: ScriptClass = defineClass<ByteStream>({
  name: "java.io.ByteArrayInputStream",
  extends: INPUT_STREAM,
  construct: procedure("(bytes: Uint8Array)", (bytes) => new ByteStream(BYTE_ARRAY_INPUT_STREAM, bytesArgument(bytes))),
});
