import { setTimeout as sleep } from "node:timers/promises";
import * as v from "valibot";
import { type Operation, operation, takeBytes } from "../basics.ts";
import type { Sandbox } from "../sandbox.ts";
import type { FormEntry } from "./guest/form-data.ts";
import type { TaskResult } from "./task-table.ts";

export interface TaskContext {
  readonly sandbox: Sandbox;
  readonly signal: AbortSignal;
}

/** Each gives a promise of a `TaskResult`. */
export type Tasks = Readonly<Record<string, Operation<TaskContext>>>;

export const BASIC_TASKS: Tasks = {
  sleep: operation([v.number()], ({ signal }, delay) => sleep(delay, {}, { signal })),
  "parse-form": operation([v.string()], (context, contentType) => parseForm(takeBytes(context), contentType)),
};

async function parseForm(body: Uint8Array, contentType: string): Promise<TaskResult> {
  const form = await new Response(body, { headers: { "content-type": contentType } }).formData();
  const bytes: Uint8Array[] = [];
  const value: FormEntry[] = [];
  for (const [name, item] of form as Iterable<[string, string | File]>) {
    if (typeof item !== "string") bytes.push(await item.bytes());
    value.push([name, typeof item === "string" ? item : { name: item.name ?? "", type: item.type }]);
  }
  return { value, bytes };
}
