/** A frame is the byte lengths of its head and body, then the head as JSON, then the body. */
const PREFIX = 8;
const MOST_BYTES_PER_CHARACTER = 3;

export type Body = string | Uint8Array;

/** Room that is sure to hold the frame. */
export function roomFor(head: string, body: Body): number {
  const bodyRoom = typeof body === "string" ? body.length * MOST_BYTES_PER_CHARACTER : body.length;
  return PREFIX + head.length * MOST_BYTES_PER_CHARACTER + bodyRoom;
}

/** Returns the offset of the frame's end. */
export function writeFrame(buffer: Buffer, offset: number, head: string, body: Body): number {
  const headLength = buffer.write(head, offset + PREFIX);
  const bodyStart = offset + PREFIX + headLength;
  let bodyLength = body.length;
  if (typeof body !== "string") buffer.set(body, bodyStart);
  else if (body !== "") bodyLength = buffer.write(body, bodyStart);
  buffer.writeUInt32LE(headLength, offset);
  buffer.writeUInt32LE(bodyLength, offset + 4);
  return bodyStart + bodyLength;
}

export function frameOf(head: string, body: Body): Buffer {
  const buffer = Buffer.allocUnsafe(PREFIX + Buffer.byteLength(head) + Buffer.byteLength(body));
  writeFrame(buffer, 0, head, body);
  return buffer;
}

/** Cuts a stream into messages. A body is a view of the chunk that brought it, so chunks must not be reused. */
export class FrameReader<Head> {
  /** How many bytes it has been given. */
  received = 0;
  #held: Uint8Array[] = [];
  #missing = 0;

  constructor(private readonly onMessage: (head: Head, body: Uint8Array) => void) {}

  push(chunk: Uint8Array): void {
    this.received += chunk.length;
    this.#held.push(chunk);
    this.#missing -= chunk.length;
    if (this.#missing > 0) return;
    const bytes =
      this.#held.length === 1 ? Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length) : Buffer.concat(this.#held);
    let start = 0;
    let end = PREFIX;
    for (; end <= bytes.length; start = end, end += PREFIX) {
      const bodyStart = end + bytes.readUInt32LE(start);
      end = bodyStart + bytes.readUInt32LE(start + 4);
      if (end > bytes.length) break;
      const body = new Uint8Array(bytes.buffer, bytes.byteOffset + bodyStart, end - bodyStart);
      this.onMessage(JSON.parse(bytes.toString("utf8", start + PREFIX, bodyStart)), body);
    }
    this.#held = start < bytes.length ? [bytes.subarray(start)] : [];
    this.#missing = end - bytes.length;
  }
}
