import type { Database } from "bun:sqlite";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { unescape as decode } from "node:querystring";
import { statOf } from "../volume/stamp.ts";

type Folder = "databases" | "sessions";

/** An account's SQLite file in a folder of the state directory. Whatever its name holds, the file is in that folder. */
export function accountFile(stateDirectory: string, folder: Folder, account: string): string {
  return join(stateDirectory, folder, `${encodeURIComponent(account)}.sqlite`);
}

/** The accounts that have a file in a folder of the state directory. */
export function accountsIn(stateDirectory: string, folder: Folder): string[] {
  const path = join(stateDirectory, folder);
  const names = statOf(path)?.isDirectory() ? readdirSync(path).sort() : [];
  return names.flatMap((name) => /^(.+)\.sqlite$/.exec(name)?.[1] ?? []).map((name) => decode(name));
}

/** The version of our format that a state file holds, or 0 for a new file. */
export function formatVersionOf(file: Database): number {
  return file.query<{ user_version: number }, []>("PRAGMA user_version").get()?.user_version ?? 0;
}
