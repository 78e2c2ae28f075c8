import { BOARD_DESCRIPTOR, Board } from "./channel/board.ts";
import { FrameReader } from "./channel/frames.ts";
import type { ToEngine } from "./channel/messages.ts";
import { Outbox } from "./channel/outbox.ts";
import { Scheduler } from "./child/scheduler.ts";
import { Tenant } from "./child/tenant.ts";
import { throttled } from "./log-throttle.ts";

/** The body of an engine process. It answers what the front sent, and ends when its standard input does. */
export async function runEngine(): Promise<never> {
  const board = new Board(BOARD_DESCRIPTOR);
  const outbox = new Outbox(board);
  const log = throttled((level, message) => outbox.send(["log", level, message]));
  let scheduler: Scheduler | undefined;
  const reader = new FrameReader<ToEngine>((message, body) => {
    if (message[0] !== "start") return scheduler?.add(message, body);
    const [, settings, frontPid] = message;
    // A front that died while this process was starting did so too early for the kernel to pass it on.
    if (process.ppid !== frontPid) process.exit(1);
    scheduler = new Scheduler(new Tenant(settings, log, board), board, outbox);
  });
  for await (const chunk of Bun.stdin.stream()) reader.push(chunk);
  await scheduler?.finish();
  outbox.flush();
  process.exit(0);
}
