import { workerData } from "node:worker_threads";
import { messageOf } from "../problem.ts";
import type { Answer, Failure, Order, WorkerSetup } from "./bridge.ts";
import { NO_RESULT } from "./database.ts";
import type { DatabaseAddress } from "./database-url.ts";
import type { Connection } from "./drivers/connection.ts";
import { ServerConnection } from "./drivers/server-connection.ts";
import { SqliteConnection } from "./drivers/sqlite-connection.ts";

const IDLE_TIME = 60_000;
/** The MySQL client keeps each statement prepared until the connection closes. */
const STATEMENTS_PER_CONNECTION = 500;

interface Slot {
  readonly connection: Connection;
  readonly statements: Set<string>;
  idleTimer?: Timer;
}

const { port, signal, limits } = workerData as WorkerSetup;
const slots = new Map<number, Slot>();

port.on("message", async (order: Order) => {
  port.postMessage(order.kind === "run" ? await run(order) : await close(order.connection));
  Atomics.store(signal, 0, 1);
  Atomics.notify(signal, 0);
});

async function run(order: Extract<Order, { kind: "run" }>): Promise<Answer> {
  const { address, statement } = order;
  const slot = await slotFor(order);
  if ("failure" in slot) return slot;
  if (address.dialect === "mysql") slot.statements.add(statement.sql);
  const answer = await within(
    slot.connection
      .run(statement)
      .catch((error) => failed(slot.connection.isOpen ? "statement" : "lost", error, address)),
  );
  if (!answer) await slot.connection.abort();
  if (!order.isKept) slot.idleTimer = setTimeout(() => close(order.connection), IDLE_TIME);
  return answer ?? { failure: "time", detail: "" };
}

async function slotFor({
  connection: id,
  address,
  mayConnect,
}: Extract<Order, { kind: "run" }>): Promise<Slot | Failure> {
  const known = slots.get(id);
  clearTimeout(known?.idleTimer);
  if (known?.connection.isOpen && (!mayConnect || known.statements.size < STATEMENTS_PER_CONNECTION)) return known;
  await close(id);
  if (!mayConnect) return { failure: "lost", detail: "it closed during the transaction" };
  try {
    const connection =
      address.dialect === "sqlite"
        ? new SqliteConnection(address.path, limits)
        : await ServerConnection.open(address, limits);
    const slot = { connection, statements: new Set<string>() };
    slots.set(id, slot);
    return slot;
  } catch (error) {
    return failed("unreachable", error, address);
  }
}

async function close(id: number): Promise<Answer> {
  const slot = slots.get(id);
  slots.delete(id);
  clearTimeout(slot?.idleTimer);
  await slot?.connection.close().catch(() => {});
  return NO_RESULT;
}

function within(work: Promise<Answer>): Promise<Answer | undefined> {
  const { promise: overdue, resolve } = Promise.withResolvers<undefined>();
  const timer = setTimeout(resolve, limits.queryTime);
  return Promise.race([work, overdue]).finally(() => clearTimeout(timer));
}

function failed(failure: Failure["failure"], error: unknown, address: DatabaseAddress): Failure {
  const detail = messageOf(error);
  const password = failure === "statement" || address.dialect === "sqlite" ? "" : address.password;
  return { failure, detail: password ? detail.replaceAll(password, "***") : detail };
}
