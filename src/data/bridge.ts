import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import type { DatabaseLimits, SqlResult } from "./database.ts";
import type { DatabaseAddress } from "./database-url.ts";
import type { Statement } from "./statement.ts";

export type Order = { readonly connection: number } & (
  | {
      readonly kind: "run";
      readonly address: DatabaseAddress;
      readonly statement: Statement;
      /** False inside a transaction, where a new connection would lose what came before. */
      readonly mayConnect: boolean;
      /** Whether a request keeps the connection afterwards, so that it must not be closed for being idle. */
      readonly isKept: boolean;
    }
  | { readonly kind: "close" }
);

export interface Failure {
  readonly failure: "unreachable" | "lost" | "time" | "statement";
  readonly detail: string;
}

export type Answer = SqlResult | Failure;

export interface WorkerSetup {
  readonly port: MessagePort;
  /** Becomes 1 once an answer is on the port. */
  readonly signal: Int32Array;
  readonly limits: DatabaseLimits;
}

/** Beyond the time limit: for starting the worker, connecting, and stopping a statement. */
const GRACE = 8000;

/** Lets the synchronous interpreters use asynchronous drivers: a worker runs them while this thread sleeps. */
export class Bridge {
  #link: (WorkerSetup & { readonly worker: Worker }) | undefined;

  constructor(readonly limits: DatabaseLimits) {}

  ask(order: Order): Answer {
    this.#link ??= this.#start();
    const { port, signal } = this.#link;
    Atomics.store(signal, 0, 0);
    port.postMessage(order);
    const deadline = performance.now() + this.limits.queryTime + GRACE;
    // The notice of the answer before this one may still be on its way, so a wake-up alone proves nothing.
    while (Atomics.load(signal, 0) === 0 && performance.now() < deadline) {
      Atomics.wait(signal, 0, 0, deadline - performance.now());
    }
    const answer = receiveMessageOnPort(port)?.message as Answer | undefined;
    if (answer) return answer;
    this.close();
    return { failure: "lost", detail: "its driver did not answer" };
  }

  close(): void {
    this.#link?.port.close();
    void this.#link?.worker.terminate();
    this.#link = undefined;
  }

  #start(): WorkerSetup & { worker: Worker } {
    const { port1, port2 } = new MessageChannel();
    const { queryTime, scriptMemory, databaseSize } = this.limits;
    const signal = new Int32Array(new SharedArrayBuffer(4));
    const setup: WorkerSetup = { port: port2, signal, limits: { queryTime, scriptMemory, databaseSize } };
    // The build lists the worker as an entry point, which puts it at this path from the executable's own root.
    const script = Bun.isStandaloneExecutable ? "./data/worker.ts" : new URL("./worker.ts", import.meta.url);
    const worker = new Worker(script, { workerData: setup, transferList: [port2] });
    // `ask` reports a worker that has failed.
    worker.on("error", () => {}).unref();
    return { ...setup, port: port1, worker };
  }
}
