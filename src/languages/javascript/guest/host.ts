// Files in this folder run inside QuickJS, which has the language's built-ins and nothing else. This one is their
// only way out, and it takes the host's functions off the global object before any tenant code runs.

export type Message = readonly [operation: string, ...details: unknown[]];

/** An error, in either direction. */
export interface Failure {
  readonly message: string;
  readonly stack: string;
  /** Says which of the host's own errors this is. */
  readonly hostError?: number;
}

interface Natives {
  __ask(question: string): string;
  __give(bytes: ArrayBufferLike): void;
  __take(): ArrayBuffer;
  __hold(referenceId: number): object;
}

const natives = globalThis as Partial<Natives>;
const { __ask, __give, __take, __hold } = natives as Natives;
for (const name of ["__ask", "__give", "__take", "__hold"] as const) delete natives[name];

const { parse, stringify } = JSON;
const hostErrors = new WeakMap<object, number | undefined>();

/** Keeps an object of the host alive for as long as the result is. */
export const hold = __hold;

export function ask<Answer = void>(...message: Message): Answer {
  return askInJson(stringify(message));
}

/** For the commonest questions, which are quicker to write out than for `JSON.stringify` to walk. */
export function askInJson<Answer>(message: string): Answer {
  const reply = parse(__ask(message)) as [Answer] | Failure;
  if (Array.isArray(reply)) return reply[0];
  const error = new Error(reply.message);
  hostErrors.set(error, reply.hostError);
  throw error;
}

/** Sends bytes along with the next question. */
export function give(bytes: Uint8Array): void {
  const { buffer, byteOffset, length } = bytes;
  __give(length === buffer.byteLength ? buffer : buffer.slice(byteOffset, byteOffset + length));
}

/** The next bytes that came with an answer or a message. */
export function take(): Uint8Array<ArrayBuffer> {
  return new Uint8Array(__take());
}

export function failureOf(thrown: unknown): Failure {
  if (thrown instanceof Error) {
    return { message: String(thrown), stack: String(thrown.stack), hostError: hostErrors.get(thrown) };
  }
  try {
    return { message: `Uncaught ${typeof thrown === "object" ? stringify(thrown) : String(thrown)}`, stack: "" };
  } catch {
    return { message: "Uncaught object", stack: "" };
  }
}

/** What the host calls: `onMessage` serves `Sandbox.enter`, and `onDefined` serves `Sandbox.define`. */
export function entryPoint(
  onMessage: (message: never) => unknown,
  onDefined?: (value: never) => void,
): (message: unknown) => string {
  return (message) => {
    try {
      const result = typeof message === "string" ? onMessage(parse(message) as never) : onDefined?.(message as never);
      return result === undefined ? "[]" : stringify([result]);
    } catch (thrown) {
      return stringify(failureOf(thrown));
    }
  };
}
