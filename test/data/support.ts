import { openDatabases } from "../../src/data/open-databases.ts";
import { Budget } from "../../src/languages/model/budget.ts";
import { DEFAULT_LIMITS } from "../../src/limits.ts";
import { tempTree } from "../support/files.ts";

export function grantOf(url, more = {}) {
  const at = { file: "/etc/copal/resin.xml", line: 7 };
  return { name: "jdbc/shop", url, user: undefined, password: undefined, accounts: ["acme"], at, ...more };
}

/** The databases of account "acme". Use it with `using`. */
export function poolOf({ grants = [], limits = {}, stateDirectory = tempTree(), account = "acme" } = {}) {
  const pool = openDatabases({ account, stateDirectory, grants, limits: { ...DEFAULT_LIMITS, ...limits } });
  const request = (scope = {}) => pool.forRequest({ budget: new Budget(DEFAULT_LIMITS), ...scope });
  return { request, stateDirectory, [Symbol.dispose]: () => pool.close() };
}
