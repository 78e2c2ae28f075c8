// The fuzzed process. It names each case before it runs it, so that the one that hangs or crashes is known outside.
import { readFileSync, writeSync } from "node:fs";
import { CopalError, Problems } from "../src/problem.ts";
import { Corpus } from "./mutate.ts";
import { loadTarget } from "./target.ts";

export interface Order {
  readonly module: string;
  readonly target: string;
  readonly folder: string;
  readonly seed: number;
  readonly first: number;
  readonly end: number;
  /** Run this file as it is, and not mutations. */
  readonly replay?: string;
}

export interface Progress {
  readonly started?: number;
  /** What was wrong with the case last started. */
  readonly fault?: string;
}

function report(progress: Progress): void {
  writeSync(1, `${JSON.stringify(progress)}\n`);
}

function judge(error: unknown): void {
  if (!(error instanceof CopalError)) report({ fault: (error instanceof Error && error.stack) || String(error) });
}

// A loader that goes on after a fault would list a bug of ours as if it were the user's problem.
// A refusal by the operating system, such as a name that is too long, is one.
const { caught } = Problems.prototype;
Problems.prototype.caught = function (error, fallback): void {
  if (!(error instanceof Error && "errno" in error)) judge(error);
  caught.call(this, error, fallback);
};

const order = JSON.parse(process.argv[2] as string) as Order;
const target = await loadTarget(order.module, order.target);
const corpus = new Corpus(target.samples());
for (let number = order.first; number < order.end; number++) {
  const input = order.replay ? readFileSync(order.replay) : corpus.caseOf(order.seed, number);
  report({ started: number });
  try {
    await target.run(input, order.folder);
  } catch (error) {
    judge(error);
  }
}
