import type { DatabaseGrant } from "../config/types.ts";
import { didYouMean } from "../suggest.ts";
import { Bridge } from "./bridge.ts";
import { ConnectionPool } from "./connection-pool.ts";
import {
  DatabaseError,
  type DatabasePool,
  type DatabasePoolOptions,
  type DatabaseScope,
  type Databases,
} from "./database.ts";
import { type DatabaseAddress, readDatabaseUrl } from "./database-url.ts";
import { LeasedDatabase } from "./leased-database.ts";
import { accountFile } from "./state-file.ts";

const EMBEDDED = "embedded";

/** Starts nothing: no thread, process or file exists before the first statement. */
export function openDatabases({ account, stateDirectory, grants, limits }: DatabasePoolOptions): DatabasePool {
  const bridge = new Bridge(limits);
  const pools = new Map<string, ConnectionPool>();
  const granted = grants.filter((grant) => isGrantedTo(grant, account));

  function addressOf(name: string, visible: readonly DatabaseGrant[]): DatabaseAddress {
    const grant = visible.find((each) => databaseKey(each.name) === databaseKey(name));
    if (!grant && databaseKey(name) !== EMBEDDED) throw notGranted(name, account, visible);
    const address = grant && readDatabaseUrl(grant);
    if (address && (address.dialect !== "sqlite" || address.path !== "")) return address;
    if (stateDirectory === undefined) {
      throw new DatabaseError("There is no embedded database without a state directory: give one with --state");
    }
    return { dialect: "sqlite", path: accountFile(stateDirectory, "databases", account) };
  }

  function forRequest(scope: DatabaseScope): Databases {
    let leases: Map<string, LeasedDatabase> | undefined;
    return {
      get(name) {
        const address = addressOf(name || EMBEDDED, [...(scope.grants ?? []), ...granted]);
        // Two names for one database share its transaction, or they could wait for each other.
        const key = JSON.stringify(address);
        const pool = pools.getOrInsertComputed(key, () => new ConnectionPool(address, bridge));
        leases ??= new Map();
        return leases.getOrInsertComputed(key, () => new LeasedDatabase(name || EMBEDDED, pool, scope.budget));
      },
      end() {
        for (const lease of leases?.values() ?? []) lease.end();
        leases = undefined;
      },
    };
  }

  return {
    forRequest,
    close() {
      for (const pool of pools.values()) pool.close();
      pools.clear();
      bridge.close();
    },
  };
}

export function isGrantedTo(grant: DatabaseGrant, account: string): boolean {
  return grant.accounts.includes(account) || grant.accounts.includes("*");
}

/** `java:comp/env/jdbc/Orders`, `jdbc/orders` and `orders` are one name. */
export function databaseKey(name: string): string {
  return name
    .trim()
    .toLowerCase()
    .replace(/^(java:comp\/env\/)?(jdbc\/)?/, "");
}

function notGranted(name: string, account: string, visible: readonly DatabaseGrant[]): DatabaseError {
  const known = visible.map((grant) => databaseKey(grant.name));
  const advice =
    didYouMean(databaseKey(name), known) || " The operator grants one with <database> in the host mapping file.";
  return new DatabaseError(`Account "${account}" has no database "${name}".${advice}`);
}
