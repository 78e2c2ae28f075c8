import type { AdminConnection } from "../admin/client/connection.ts";
import { wasTyped } from "./arguments.ts";
import { type OptionSpecs, type OptionValues, UsageError } from "./command.ts";

export const SERVER_OPTIONS = {
  server: { type: "text", value: "URL", help: "Act through the admin port of a running server", environment: true },
  token: { type: "text", value: "TOKEN", help: "The token for --server; the variable is safer", environment: true },
} as const satisfies OptionSpecs;

const OTHER_TARGETS = ["root", "state", "conf", "cluster-url"] as const;

type Options = Partial<OptionValues<typeof SERVER_OPTIONS> & Record<(typeof OTHER_TARGETS)[number], string>>;

/** Gives nothing without `--server`. A flag beats a variable, so `--root` never acts on the server in COPAL_SERVER. */
export async function openServer(options: Options): Promise<AdminConnection | undefined> {
  const { server, token } = options;
  const isFlag = (name: keyof Options): boolean => wasTyped(name, options[name]);
  const rival = OTHER_TARGETS.find(isFlag);
  if (rival && isFlag("server")) throw new UsageError(`Give --server or --${rival}, not both`);
  if (server === undefined || rival) return undefined;
  const url = URL.parse(server);
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) {
    throw new UsageError("The option --server needs the admin port's URL, such as http://127.0.0.1:9090");
  }
  if (token === undefined) {
    throw new UsageError('The option --server needs COPAL_TOKEN or --token. Make one with "copal user token create"');
  }
  if (!/^[!-~]+$/.test(token.trim())) throw new UsageError("The token holds characters that no token has");
  const { AdminConnection } = await import("../admin/client/connection.ts");
  return new AdminConnection(url, token.trim());
}
