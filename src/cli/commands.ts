import type { Command } from "./command.ts";

interface Listing {
  readonly summary: string;
  /** Each command loads only its own code, which keeps start-up short. */
  load(): Promise<{ command: Command }>;
}

export const COMMANDS: Readonly<Record<string, Listing>> = {
  config: { summary: "Show what a host mapping file means", load: () => import("./commands/config.ts") },
  eval: { summary: "Run a template or script alone", load: () => import("./commands/eval.ts") },
};
