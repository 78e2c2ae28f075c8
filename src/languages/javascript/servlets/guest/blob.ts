import { bytesOf, encodeText, isBinary, joinBytes, TextDecoder } from "../../guest/encoding.ts";
import { ReadableStream } from "./streams.ts";

export let bytesOfBlob: (blob: Blob) => Uint8Array<ArrayBuffer>;

export function bytesOfPart(part: unknown): Uint8Array {
  if (part instanceof Blob) return bytesOfBlob(part);
  return isBinary(part) ? bytesOf(part) : encodeText(String(part));
}

export class Blob {
  readonly type: string;
  readonly #bytes: Uint8Array<ArrayBuffer>;

  static {
    bytesOfBlob = (blob): Uint8Array<ArrayBuffer> => blob.#bytes;
  }

  constructor(parts: Iterable<unknown> = [], options: { type?: string } = {}) {
    this.#bytes = joinBytes(Array.from(parts, bytesOfPart));
    this.type = /^[ -~]*$/.test(options.type ?? "") ? String(options.type ?? "").toLowerCase() : "";
  }

  get size(): number {
    return this.#bytes.length;
  }

  slice(start?: number, end?: number, type?: string): Blob {
    return new Blob([this.#bytes.subarray(start, end)], { type });
  }

  async bytes(): Promise<Uint8Array> {
    return this.#bytes.slice();
  }

  async arrayBuffer(): Promise<ArrayBuffer> {
    return this.#bytes.slice().buffer;
  }

  async text(): Promise<string> {
    return new TextDecoder().decode(this.#bytes);
  }

  stream(): ReadableStream {
    return ReadableStream.from([this.#bytes.slice()]);
  }
}

export class File extends Blob {
  readonly name: string;
  readonly lastModified: number;

  constructor(parts: Iterable<unknown>, name: string, options: { type?: string; lastModified?: number } = {}) {
    super(parts, options);
    this.name = String(name);
    this.lastModified = options.lastModified ?? Date.now();
  }
}
