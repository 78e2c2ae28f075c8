import { messageOf } from "../../../problem.ts";
import { ScriptError } from "../../model/errors.ts";
import type { Invocation } from "./invocation.ts";

const MOST_TASKS = 1000;

/** What a task gives the guest. */
export interface TaskResult {
  readonly value?: unknown;
  readonly bytes?: readonly Uint8Array[];
  readonly failure?: string;
}

/** The timers, fetches and other waits of one sandbox. */
export class TaskTable {
  readonly #tasks = new Map<number, { readonly owner: Invocation; readonly controller: AbortController }>();
  #lastId = 0;

  constructor(private readonly onResult: (id: number, owner: Invocation, result: TaskResult) => void) {}

  get size(): number {
    return this.#tasks.size;
  }

  start(owner: Invocation, work: (signal: AbortSignal) => Promise<TaskResult>): number {
    if (owner.tasks >= MOST_TASKS) {
      throw new ScriptError(`A request may wait for at most ${MOST_TASKS} timers and fetches at once`);
    }
    const id = ++this.#lastId;
    const controller = new AbortController();
    const finish = (result: TaskResult): void => {
      if (this.#remove(id)) this.onResult(id, owner, result);
    };
    work(controller.signal).then(finish, (error) => finish({ failure: messageOf(error) }));
    this.#tasks.set(id, { owner, controller });
    owner.tasks++;
    return id;
  }

  cancel(id: number): void {
    this.#remove(id)?.abort();
  }

  /** Gives the ids of the tasks that it cancelled. */
  cancelWhere(isOver: (owner: Invocation) => boolean): number[] {
    const ids = [...this.#tasks].filter(([, { owner }]) => isOver(owner)).map(([id]) => id);
    for (const id of ids) this.cancel(id);
    return ids;
  }

  #remove(id: number): AbortController | undefined {
    const task = this.#tasks.get(id);
    this.#tasks.delete(id);
    if (task) task.owner.tasks--;
    return task?.controller;
  }
}
