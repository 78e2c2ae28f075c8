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
  cluster: { summary: "Move a root and its state into a cluster, or out", load: () => import("./commands/cluster.ts") },
  pack: {
    summary: "Check an assembly, and write it as a zip, war or executable",
    load: () => import("./commands/pack.ts"),
  },
  deploy: { summary: "Check a release, and put it into use", load: () => import("./commands/deploy.ts") },
  promote: { summary: "Deploy one account's build to another", load: () => import("./commands/promote.ts") },
  rollback: { summary: "Go back to the build before", load: () => import("./commands/rollback.ts") },
  undeploy: { summary: "Remove an assembly and its URIs", load: () => import("./commands/undeploy.ts") },
  list: { summary: "Show the installed builds and the history", load: () => import("./commands/list.ts") },
  prune: { summary: "Delete builds that nothing uses", load: () => import("./commands/prune.ts") },
  audit: {
    summary: "Find imports on later builds, or with newer interfaces",
    load: () => import("./commands/audit.ts"),
  },
  split: { summary: "Make a library or an assembly out of part of another", load: () => import("./commands/split.ts") },
  user: { summary: "Manage users, roles and tokens", load: () => import("./commands/user.ts") },
  eval: { summary: "Run a template or script alone", load: () => import("./commands/eval.ts") },
};
