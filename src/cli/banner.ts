import { siteUrlOf, urlOf } from "../http/listeners.ts";
import type { CopalServer } from "../http/server.ts";
import { encodePath } from "../routing/rewrite-target.ts";
import { listingsOf } from "../routing/site-map.ts";
import { columns } from "./output.ts";

const MOST_URLS = 20;

/** What `serve` prints once it is up. */
export function banner({ listeners, adminListener, snapshot }: CopalServer): string {
  const rows = snapshot.hosts.values().flatMap((host) => {
    const origin = siteUrlOf(listeners, host.config);
    return origin ? listingsOf(host).map(({ path, serves }) => ["", origin + encodePath(path), serves]) : [];
  });
  const shown = rows.take(MOST_URLS + 1).toArray();
  return [
    ...listeners.map((listener) => `Listening on ${urlOf(listener)}`),
    ...(adminListener ? [`Admin on ${urlOf(adminListener)}`] : []),
    shown.length > 0 ? columns(shown.slice(0, MOST_URLS)) : "  Nothing is mapped yet: see copal deploy --help",
    ...(shown.length > MOST_URLS ? ["  and more"] : []),
    `Ready in ${Math.round(performance.now())} ms`,
  ].join("\n");
}
