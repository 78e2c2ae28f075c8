import { Database } from "bun:sqlite";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { MIRROR_FOLDER } from "./repository.ts";

/** The kernel frees it when its holder dies. */
export async function lockRoot(root: string): Promise<AsyncDisposable> {
  mkdirSync(join(root, MIRROR_FOLDER), { recursive: true });
  const file = new Database(join(root, MIRROR_FOLDER, "lock"));
  for (; ; await Bun.sleep(20)) {
    try {
      file.run("BEGIN IMMEDIATE");
      return { [Symbol.asyncDispose]: async () => file.close() };
    } catch (error) {
      if ((error as { code?: string }).code === "SQLITE_BUSY") continue;
      file.close();
      throw error;
    }
  }
}
