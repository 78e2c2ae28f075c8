import { DOMException } from "./dom-exception.ts";
import { ask, give, take } from "./host.ts";

export type Binary = ArrayBufferLike | ArrayBufferView;

export function isBinary(value: unknown): value is Binary {
  return value instanceof ArrayBuffer || ArrayBuffer.isView(value);
}

/** A view, not a copy. */
export function bytesOf(data: unknown): Uint8Array {
  if (!isBinary(data)) throw new TypeError("Expected an ArrayBuffer or a typed array");
  return ArrayBuffer.isView(data)
    ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength)
    : new Uint8Array(data);
}

export function joinBytes(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

export function encodeText(text: string): Uint8Array<ArrayBuffer> {
  ask("encode", text);
  return take();
}

export class TextEncoder {
  readonly encoding = "utf-8";

  encode(text = ""): Uint8Array {
    return encodeText(String(text));
  }
}

export class TextDecoder {
  readonly encoding: string;
  readonly fatal: boolean;
  readonly ignoreBOM: boolean;
  #held: Uint8Array | undefined;

  constructor(label = "utf-8", options: { fatal?: boolean; ignoreBOM?: boolean } = {}) {
    const encoding = label === "utf-8" ? label : ask<string | null>("encoding", String(label));
    if (encoding === null) throw new RangeError(`Unknown encoding "${label}"`);
    this.encoding = encoding;
    this.fatal = Boolean(options.fatal);
    this.ignoreBOM = Boolean(options.ignoreBOM);
  }

  /** Streaming joins split characters in UTF-8 only. */
  decode(data: Binary = new Uint8Array(), options: { stream?: boolean } = {}): string {
    const keepsBOM = this.ignoreBOM || this.#held !== undefined;
    const bytes = this.#held?.length ? joinBytes([this.#held, bytesOf(data)]) : bytesOf(data);
    const end = options.stream && this.encoding === "utf-8" ? endOfWholeCharacters(bytes) : bytes.length;
    this.#held = options.stream ? bytes.slice(end) : undefined;
    give(bytes.subarray(0, end));
    const text = ask<string | null>("decode", this.encoding, this.fatal, keepsBOM);
    if (text === null) throw new TypeError(`The bytes are not valid ${this.encoding}`);
    return text;
  }
}

function endOfWholeCharacters(bytes: Uint8Array): number {
  for (let back = 1; back <= 3; back++) {
    const leadingOnes = Math.clz32(~((bytes[bytes.length - back] ?? 0) << 24));
    if (leadingOnes !== 1) return leadingOnes > back ? bytes.length - back : bytes.length;
  }
  return bytes.length;
}

function convert(operation: "atob" | "btoa", text: string): string {
  const result = ask<string | null>(operation, String(text));
  if (result === null) throw new DOMException(`${operation} was given an invalid character`, "InvalidCharacterError");
  return result;
}

export const atob = (text: string): string => convert("atob", text);
export const btoa = (text: string): string => convert("btoa", text);
