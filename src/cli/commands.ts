import type { Command } from "./command.ts";

interface Listing {
  readonly summary: string;
  /** Each command loads only its own code, which keeps start-up short. */
  load(): Promise<{ command: Command }>;
}

export const COMMANDS: Readonly<Record<string, Listing>> = {
  serve: { summary: "Serve a resource root or a host mapping file", load: () => import("./commands/serve.ts") },
  check: { summary: "Load as serve would, and list every problem", load: () => import("./commands/check.ts") },
  explain: { summary: "Show each step from a URL to its file", load: () => import("./commands/explain.ts") },
  health: { summary: "Ask a running server whether it is ready", load: () => import("./commands/health.ts") },
  config: { summary: "Show what a host mapping file means", load: () => import("./commands/config.ts") },
  init: { summary: "Make a new assembly that runs at once", load: () => import("./commands/init.ts") },
  test: { summary: "Render every page and widget in test mode", load: () => import("./commands/test.ts") },
  publish: { summary: "Write an application as a static site", load: () => import("./commands/publish.ts") },
  eval: { summary: "Run a template or script alone", load: () => import("./commands/eval.ts") },
};
