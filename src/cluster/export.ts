import { mkdirSync, readdirSync } from "node:fs";
import { rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { SqliteUserStore } from "../admin/users/sqlite-store.ts";
import { CopalError } from "../problem.ts";
import { makeFolder, renameSynced, syncFolder } from "../release/durable.ts";
import { History } from "../release/history.ts";
import { isWithin } from "../volume/directory.ts";
import { statOf } from "../volume/stamp.ts";
import { download, eachAtOnce } from "./contents.ts";
import type { ClusterDatabase } from "./database.ts";
import { readHistory } from "./history.ts";
import { countFiles, type Machine, type Transfer } from "./import.ts";
import { isFolderName } from "./mirror-record.ts";
import { listFiles, readHead } from "./repository.ts";
import { exportSessions } from "./session-transfer.ts";
import { readUsers } from "./user-store.ts";

/** Both folders are filled below this name first, so that an export that was cut short cannot pass for a backup. */
const UNFINISHED = ".unfinished-export";

/** Writes the cluster, as it was at one moment, as a root and a state directory that one machine can serve. */
export async function exportMachine(database: ClusterDatabase, machine: Machine): Promise<Transfer> {
  const { root, stateDirectory } = machine;
  if (isWithin(root, stateDirectory) || isWithin(stateDirectory, root))
    throw new CopalError("The root and the state directory must be apart: name two folders with --root and --state");
  const folders = [stateDirectory, root];
  for (const folder of folders) {
    const names = statOf(folder) ? readdirSync(folder) : [];
    if (names.some((name) => name !== UNFINISHED && name !== "lost+found"))
      throw new CopalError("The folder is not empty, and an export overwrites nothing: name a new one", {
        file: folder,
      });
  }
  const removeDrafts = (): Promise<unknown> =>
    Promise.all(folders.map((folder) => rm(join(folder, UNFINISHED), { recursive: true, force: true })));
  await removeDrafts();
  try {
    const transfer = await fill(database, join(root, UNFINISHED), join(stateDirectory, UNFINISHED));
    for (const folder of folders) {
      const draft = join(folder, UNFINISHED);
      for (const name of readdirSync(draft)) await renameSynced(join(draft, name), join(folder, name));
    }
    return transfer;
  } finally {
    await removeDrafts();
  }
}

async function fill(database: ClusterDatabase, root: string, stateDirectory: string): Promise<Transfer> {
  await using transaction = await database.begin("read");
  const { query } = transaction;
  const { release } = await readHead(query);
  const [files, users, history] = [await listFiles(query), await readUsers(query), await readHistory(query)];
  mkdirSync(stateDirectory, { recursive: true, mode: 0o700 });
  await makeFolder(root);
  await eachAtOnce(files, (file) =>
    isFolderName(file.name) ? makeFolder(join(root, file.name)) : download(query, file, join(root, file.name)),
  );
  await eachAtOnce(new Set(files.map(({ name }) => dirname(join(root, name)))), syncFolder);
  const store = new SqliteUserStore(stateDirectory);
  await store.replaceAll(users).finally(() => store.close());
  new History(stateDirectory).add(...history);
  const sessions = await exportSessions(query, stateDirectory);
  return { release, files: countFiles(files), users: users.length, history: history.length, sessions, problems: [] };
}
