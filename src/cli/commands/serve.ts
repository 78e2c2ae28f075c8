import { CopalServer } from "../../http/server.ts";
import { logToStderr } from "../../log.ts";
import { ADMIN_OPTIONS, adminHooksFor } from "../admin-hooks.ts";
import { banner } from "../banner.ts";
import { defineCommand } from "../command.ts";
import { CLUSTER_OPTION, openNode } from "../open-cluster.ts";
import { readConfiguration, SITE_OPTIONS } from "../site-options.ts";

export const command = defineCommand({
  operands: [],
  options: {
    ...SITE_OPTIONS,
    ...ADMIN_OPTIONS,
    ...CLUSTER_OPTION,
    workers: {
      type: "integer",
      value: "N",
      help: "Serve with this many front processes (default: 1)",
      environment: true,
    },
    dev: { type: "flag", help: "Show edits on the next request, and errors in detail", environment: true },
  },
  examples: ["copal serve --root resource-root --port 8080", "copal serve --conf resin.conf --admin-port 9090"],
  async run(options) {
    const { promise: stopAsked, resolve: askStop } = Promise.withResolvers<void>();
    for (const signal of ["SIGTERM", "SIGINT"] as const) process.once(signal, () => askStop());
    const cluster = options["cluster-url"]
      ? await openNode(options["cluster-url"], readConfiguration(options))
      : undefined;
    const starting = CopalServer.start({
      readConfiguration: () => readConfiguration(options),
      dev: options.dev ?? false,
      workerOptions: options,
      cluster,
      clusterUrl: cluster?.database.url.href,
      log: logToStderr,
      ...adminHooksFor(options, cluster),
    });
    // Without a handler, these signals would end the process.
    for (const signal of ["SIGHUP", "SIGUSR1"] as const) {
      process.on(signal, async () => {
        const server = await starting.catch(() => undefined);
        await (signal === "SIGHUP" ? server?.reloader.reload() : server?.accessLogs.flush());
      });
    }
    // A new node may wait long for its database.
    const server = await Promise.race([starting, stopAsked]);
    if (!server) {
      await cluster?.leave();
      process.exit(0);
    }
    console.log(banner(server));
    await stopAsked;
    await server.stop();
    // A tenant's download or a backend's stream must not keep the process alive past the deadline.
    process.exit(0);
  },
});
