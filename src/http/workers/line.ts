import { CopalError, describeError } from "../../problem.ts";

// biome-ignore lint/suspicious/noExplicitAny: the only way to say "any function"; each call is typed by its own method
type Methods<Service> = { readonly [Name in keyof Service]: (...args: any[]) => unknown };

export type Message =
  | readonly [kind: "call", id: number, method: string, args: unknown[]]
  | readonly [kind: "result", id: number, value: unknown]
  | readonly [kind: "error", id: number, message: string];

/** Calls in both directions between two of our own processes. Messages arrive in the order in which they were sent. */
export class Line<Own extends Methods<Own>, Other extends Methods<Other>> {
  readonly #waiting = new Map<number, PromiseWithResolvers<unknown>>();
  #lastId = 0;
  #cause: Error | undefined;

  constructor(
    private readonly own: Own,
    private readonly transmit: (message: Message) => void,
  ) {}

  call<Name extends keyof Other & string>(
    method: Name,
    ...args: Parameters<Other[Name]>
  ): Promise<Awaited<ReturnType<Other[Name]>>> {
    if (this.#cause) return Promise.reject(this.#cause);
    const answer = Promise.withResolvers<unknown>();
    this.#waiting.set(++this.#lastId, answer);
    this.#send(["call", this.#lastId, method, args]);
    return answer.promise as Promise<Awaited<ReturnType<Other[Name]>>>;
  }

  async receive(message: Message): Promise<void> {
    const [kind, id] = message;
    if (kind === "call") {
      try {
        this.#send(["result", id, await this.own[message[2] as keyof Own](...message[3])]);
      } catch (error) {
        this.#send(["error", id, describeError(error)]);
      }
      return;
    }
    const answer = this.#waiting.get(id);
    this.#waiting.delete(id);
    if (kind === "result") answer?.resolve(message[2]);
    else answer?.reject(new CopalError(message[2]));
  }

  /** Fails the calls that wait, and all later ones. */
  close(cause: Error): void {
    this.#cause = cause;
    for (const { reject } of this.#waiting.values()) reject(cause);
    this.#waiting.clear();
  }

  #send(message: Message): void {
    try {
      this.transmit(message);
    } catch {
      // The other side has ended, and `close` is about to say so.
    }
  }
}
