import { CopalError } from "../problem.ts";

/** Engines have no environment, so what these variables say has to be in the URL. */
const VARIABLES = { password: "PGPASSWORD", sslmode: "PGSSLMODE", sslrootcert: "PGSSLROOTCERT" };

export interface ClusterUrl {
  /** Holds the password. */
  readonly href: string;
  /** `host:port/database`, for messages. */
  readonly place: string;
}

/** No error quotes the text, since it may hold a password. */
export function readClusterUrl(text: string, environment: NodeJS.ProcessEnv = process.env): ClusterUrl {
  const url = URL.parse(text.trim().replace(/^jdbc:/i, ""));
  // An "@" after the host is the end of a password that was cut short, whose start we would take for the host.
  const isWhole = url && url.hash === "" && !url.pathname.includes("@") && !/^[^=]*@/.test(url.search);
  if (
    !isWhole ||
    /%(?![0-9a-f]{2})/i.test(url.href) ||
    !/^postgres(ql)?:\/\//.test(url.href) ||
    url.hostname.includes(",")
  ) {
    throw new CopalError(
      "The cluster's URL must have the form postgres://USER:PASSWORD@HOST:PORT/DATABASE, with one host. " +
        "In a password, write / ? # and % as %2F %3F %23 and %25",
    );
  }
  const given = url.searchParams;
  const add = (name: string, value: string): void => {
    url.search += `${url.search && "&"}${name}=${encodeURIComponent(value)}`;
  };
  for (const [name, variable] of Object.entries(VARIABLES)) {
    const value = environment[variable];
    if (value && !given.has(name) && !(name === "password" && url.password)) add(name, value);
  }
  if (!["sslmode", "ssl", "tls", "sslrootcert"].some((name) => given.has(name))) add("sslmode", "prefer");
  const host = given.get("host") ?? (url.hostname || "localhost");
  const database = given.get("dbname") ?? (url.pathname.slice(1) || url.username);
  return { href: url.href, place: `${host}:${given.get("port") ?? (url.port || 5432)}/${database}` };
}
