import { Hono } from "hono/tiny";
import { type Family, formatFamilies } from "./metrics.ts";

export interface Probed {
  readonly isReady: boolean;
  metricFamilies(): Family[] | Promise<Family[]>;
}

/** What the admin port tells anyone who can reach it. */
export function probes(server: Probed): Hono {
  return new Hono()
    .get("/healthz", (c) => c.text("ok\n"))
    .get("/readyz", (c) => (server.isReady ? c.text("ready\n") : c.text("not ready\n", 503)))
    .get("/metrics", async (c) => {
      const headers = { "content-type": "text/plain; version=0.0.4; charset=utf-8" };
      return c.body(formatFamilies(await server.metricFamilies()), 200, headers);
    });
}
