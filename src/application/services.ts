import type { DatabasePool } from "../data/database.ts";
import type { SessionStore } from "../data/session-store.ts";
import type { Limits } from "../limits.ts";
import type { Log } from "../log.ts";
import type { LiveSessions } from "./sessions/live.ts";

/** What the process that runs an account's applications lends to each of them. */
export interface ApplicationServices {
  readonly limits: Limits;
  /** Edits show on the next request, and error pages give detail. */
  readonly dev: boolean;
  readonly log: Log;
  readonly databases: DatabasePool;
  /** Without one, sessions end with the process. The caller sweeps and closes it. */
  readonly sessionStore: SessionStore | undefined;
  /**
   * Sessions in memory, by `ApplicationSpec.id`. Pass the same map (empty at first) to every `loadApplication`,
   * and sessions go on in a new revision whenever the old one is closed.
   */
  readonly liveSessions: Map<string, LiveSessions>;
}
