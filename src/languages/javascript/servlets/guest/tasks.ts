import { ask, type Message } from "../../guest/host.ts";

interface Task {
  resolve(result: never): void;
  reject?(error: Error): void;
}

const tasks = new Map<number, Task>();

/** Has the host do something that takes time. Gives an id for `cancelTask`. */
export function startTask(task: Task, ...message: Message): number {
  const id = ask<number>("start", ...message);
  tasks.set(id, task);
  return id;
}

export function cancelTask(id: number): void {
  if (tasks.delete(id)) ask("cancel", id);
}

/** `resolve` runs at once, so it can take the bytes that came with the result. */
export function settleTask(id: number, result: unknown, failure: string | null): void {
  const task = tasks.get(id);
  tasks.delete(id);
  if (failure === null) task?.resolve(result as never);
  else task?.reject?.(new TypeError(failure));
}

export function forgetTasks(ids: readonly number[]): void {
  for (const id of ids) tasks.delete(id);
}
