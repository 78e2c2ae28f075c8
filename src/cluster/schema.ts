import type { Schema } from "../data/postgres-schema.ts";

export const SCHEMA: Schema = {
  name: "cluster",
  steps: [
    `-- One row. The marks change with every write, so they also tell a restored database from the one it replaced.
    CREATE TABLE copal_head (
      cluster uuid NOT NULL DEFAULT gen_random_uuid(), release integer NOT NULL DEFAULT 0,
      files_mark uuid NOT NULL DEFAULT gen_random_uuid(), users_mark uuid NOT NULL DEFAULT gen_random_uuid(),
      is_only boolean PRIMARY KEY DEFAULT true CHECK (is_only));
    INSERT INTO copal_head DEFAULT VALUES;

    -- The resource root. A name that ends in a slash is an empty folder.
    CREATE TABLE copal_files (name text PRIMARY KEY, hash text NOT NULL, size bigint NOT NULL);
    CREATE INDEX ON copal_files (hash);

    -- Contents by SHA-256. Archives are compressed already.
    CREATE TABLE copal_chunks (hash text, position bigint, bytes bytea NOT NULL, PRIMARY KEY (hash, position));
    ALTER TABLE copal_chunks ALTER bytes SET STORAGE EXTERNAL;

    CREATE TABLE copal_history (place bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, record text NOT NULL);
    CREATE TABLE copal_users (name text PRIMARY KEY, record text NOT NULL);

    CREATE TABLE copal_nodes (
      id uuid PRIMARY KEY, host text NOT NULL, root text NOT NULL, port integer, version text NOT NULL,
      release integer, problem text, seen_at timestamptz NOT NULL) WITH (fillfactor = 50)`,
  ],
};
