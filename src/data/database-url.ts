import { dirname, resolve } from "node:path";
import type { DatabaseGrant } from "../config/types.ts";
import { DatabaseError } from "./database.ts";

const TLS_MODES = ["disable", "allow", "prefer", "require", "verify-ca", "verify-full"] as const;
type TlsMode = (typeof TLS_MODES)[number];

export interface ServerAddress {
  readonly dialect: "postgresql" | "mysql";
  readonly hostname: string;
  readonly port: number;
  readonly database: string;
  readonly username: string;
  readonly password: string;
  readonly tls: TlsMode;
  /** PostgreSQL's `search_path`, or "". */
  readonly schema: string;
}

/** An empty path stands for the account's embedded database. */
export interface FileAddress {
  readonly dialect: "sqlite";
  readonly path: string;
}

export type DatabaseAddress = ServerAddress | FileAddress;

const MYSQL_TLS_MODES = new Map<string, TlsMode>([
  ["disabled", "disable"],
  ["preferred", "prefer"],
  ["required", "require"],
  ["trust", "require"],
  ["verify-identity", "verify-full"],
]);

/** Reads a JDBC or ordinary URL. No error quotes it, since it may hold a password. */
export function readDatabaseUrl(
  grant: Pick<DatabaseGrant, "name" | "url" | "user" | "password" | "at">,
): DatabaseAddress {
  const refuse = (cause: string): DatabaseError =>
    new DatabaseError(`The URL of database "${grant.name}" ${cause}`, grant.at);
  const [, written = "", rest = ""] = /^(?:jdbc:)?([\w-]+):(.*)$/is.exec(grant.url.trim()) ?? [];
  const scheme = written.toLowerCase();
  if (scheme === "sqlite") {
    const path = rest.replace(/^(file:)?(\/\/)?/, "");
    if (path.startsWith(":")) throw refuse("names a database in memory: give a file, or none for the embedded one");
    return { dialect: "sqlite", path: path && resolve(dirname(grant.at.file), path) };
  }
  const isPostgres = scheme === "postgresql" || scheme === "postgres";
  if (!isPostgres && scheme !== "mysql" && scheme !== "mariadb") {
    throw refuse("must start with postgresql:, mysql:, mariadb: or sqlite:, with or without jdbc: before it");
  }
  const url = URL.parse(rest.startsWith("//") ? `db:${rest}` : `db://localhost/${rest}`);
  if (!url || url.hostname.includes(",")) throw refuse(`is not of the form ${scheme}://host:port/database`);
  const options = new Map([...url.searchParams].map(([name, value]) => [name.toLowerCase(), value]));
  const tls = tlsModeOf(options);
  if (!tls) throw refuse(`has an unknown sslmode: use one of ${TLS_MODES.join(", ")}`);
  const username = grant.user || decoded(url.username) || options.get("user") || (isPostgres ? "postgres" : "root");
  return {
    dialect: isPostgres ? "postgresql" : "mysql",
    hostname: url.hostname.replace(/^\[|\]$/g, "").toLowerCase() || "localhost",
    port: Number(url.port) || (isPostgres ? 5432 : 3306),
    database: decoded(url.pathname.slice(1)) || (isPostgres ? username : "information_schema"),
    username,
    password: grant.password || decoded(url.password) || options.get("password") || "",
    tls,
    schema: options.get("currentschema") ?? "",
  };
}

/** Where a database is, without who signs in to it. */
export function placeOf(address: DatabaseAddress): string {
  if (address.dialect === "sqlite") return `sqlite:${address.path}`;
  return `${address.dialect}://${address.hostname}:${address.port}/${address.database}`;
}

function tlsModeOf(options: ReadonlyMap<string, string>): TlsMode | undefined {
  const mode = (options.get("sslmode") ?? options.get("ssl-mode"))?.toLowerCase().replace("_", "-");
  if (mode !== undefined) return MYSQL_TLS_MODES.get(mode) ?? TLS_MODES.find((known) => known === mode);
  const isOn = (name: string): boolean => /^(true|1|)$/i.test(options.get(name) ?? "false");
  if (isOn("ssl") || isOn("verifyservercertificate")) return "verify-full";
  if (isOn("usessl") || isOn("requiressl")) return "require";
  return options.has("ssl") || options.has("usessl") ? "disable" : "prefer";
}

function decoded(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part; // A lone "%" in a password.
  }
}
