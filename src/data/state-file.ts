import { join } from "node:path";

/** An account's SQLite file in a folder of the state directory. Whatever its name holds, the file is in that folder. */
export function accountFile(stateDirectory: string, folder: "databases" | "sessions", account: string): string {
  return join(stateDirectory, folder, `${encodeURIComponent(account)}.sqlite`);
}
