import { type Databases, NO_RESULT } from "./database.ts";

/** For test mode: every name is a database, every query finds nothing, and nothing is opened or changed. */
export const INERT_DATABASES: Databases = {
  get: (name = "") => ({
    name,
    dialect: "sqlite",
    isInTransaction: false,
    execute: () => NO_RESULT,
    begin() {},
    commit() {},
    rollback() {},
  }),
  end() {},
};
