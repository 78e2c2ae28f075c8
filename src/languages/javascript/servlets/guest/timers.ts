import { ask } from "../../guest/host.ts";
import { cancelTask, startTask } from "./tasks.ts";

type Callback = (...args: unknown[]) => void;

/** An interval keeps the id of its first task, while the task itself changes. */
interface Timer {
  task: number;
}

const timers = new Map<number, Timer>();

function schedule(callback: Callback, delay: unknown, args: unknown[], repeats: boolean): number {
  if (typeof callback !== "function") throw new TypeError("A timer needs a function");
  const wait = (): number =>
    startTask({ resolve: fire }, "sleep", Math.min(Math.max(Number(delay) || 0, 0), 2 ** 31 - 1));
  const timer = { task: wait() };
  const id = timer.task;
  function fire(): void {
    if (repeats) timer.task = wait();
    else timers.delete(id);
    callback(...args);
  }
  timers.set(id, timer);
  return id;
}

function clear(id: number): void {
  cancelTask(timers.get(id)?.task ?? 0);
  timers.delete(id);
}

export function forgetTimers(tasks: readonly number[]): void {
  const dropped = new Set(tasks);
  for (const [id, { task }] of timers) if (dropped.has(task)) timers.delete(id);
}

export const TIMERS = {
  setTimeout: (callback: Callback, delay?: unknown, ...args: unknown[]): number =>
    schedule(callback, delay, args, false),
  setInterval: (callback: Callback, delay?: unknown, ...args: unknown[]): number =>
    schedule(callback, delay, args, true),
  clearTimeout: clear,
  clearInterval: clear,
  queueMicrotask: (callback: () => void): void => void Promise.resolve().then(() => callback()),
  performance: { now: (): number => ask("now") },
};
