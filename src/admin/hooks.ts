import type { Configuration } from "../config/types.ts";
import type { ServerSettings } from "../http/server.ts";
import type { Log } from "../log.ts";
import type { Releases } from "../release/releases.ts";
import type { UserStore } from "./users/store.ts";

export interface AdminSettings {
  readonly log: Log;
  /** Names, beside addresses and `localhost`, under which the console may be opened. */
  readonly hostNames: readonly string[];
  openUserStore(stateDirectory: string): Promise<UserStore>;
  openReleases(configuration: Configuration): Promise<Releases>;
}

/** Sign-in and the admin port, for a server. None of their code is loaded until a request needs it. */
export function adminHooks(settings: AdminSettings): Required<Pick<ServerSettings, "signIn" | "admin">> {
  const users = once(async ({ stateDirectory = "" }: Configuration) => {
    const { Authenticator } = await import("./users/authenticator.ts");
    const store = await settings.openUserStore(stateDirectory);
    return { store, authenticator: new Authenticator(store, settings.log) };
  });
  const signIn = once(async (configuration: Configuration) => {
    const { signInWith } = await import("./sign-in/sign-in.ts");
    return signInWith((await users(configuration)).authenticator, settings.log);
  });
  return {
    signIn: async (exchange, answer, generation) =>
      (await signIn(generation.snapshot.configuration))(exchange, answer, generation),
    admin(server) {
      const handler = once(async (configuration: Configuration) => {
        const { adminHandler } = await import("./api/app.ts");
        const openReleases = (): Promise<Releases> => settings.openReleases(server.snapshot.configuration);
        return adminHandler({ ...settings, ...(await users(configuration)), openReleases, server });
      });
      return async (...request) => (await handler(server.snapshot.configuration))(...request);
    },
  };
}

/** A failure is not kept, so the next request tries again. */
function once<Value>(make: (configuration: Configuration) => Promise<Value>): typeof make {
  let made: Promise<Value> | undefined;
  return (configuration) => {
    made ??= make(configuration).catch((error: unknown) => {
      made = undefined;
      throw error;
    });
    return made;
  };
}
