import { join } from "node:path";
import { SqliteUserStore } from "../admin/users/sqlite-store.ts";
import type { StoredUser } from "../admin/users/store.ts";
import { accountsIn } from "../data/state-file.ts";
import { CopalError, type Problem, Problems } from "../problem.ts";
import { LocalStore } from "../release/local-store.ts";
import type { StoreLock } from "../release/store.ts";
import { readJournal, WORK_FOLDER } from "../routing/journal.ts";
import { statOf } from "../volume/stamp.ts";
import { contentOf, eachAtOnce } from "./contents.ts";
import type { ClusterDatabase } from "./database.ts";
import { addHistory, readHistory } from "./history.ts";
import { isFolderName } from "./mirror-record.ts";
import { listFiles, lockFiles, type NewFile, readHead, storeRelease } from "./repository.ts";
import { namesInRoot } from "./root-walk.ts";
import { importSessions } from "./session-transfer.ts";
import { lockUsers, readUsers, replaceUsers } from "./user-store.ts";

const MOST_CONFLICTS_SHOWN = 20;

/** One machine's share of what a cluster holds. */
export interface Machine {
  readonly root: string;
  readonly stateDirectory: string;
}

/** How much was copied. */
export interface Transfer {
  readonly release: number;
  readonly files: number;
  readonly users: number;
  readonly history: number;
  readonly sessions: number;
  readonly problems: readonly Problem[];
}

/**
 * Adds a machine's files, users, history and sessions to the cluster in one transaction. What the
 * cluster has in another form is a conflict, unless `replace` asks for the cluster to become just this.
 */
export async function importMachine(
  database: ClusterDatabase,
  { root, stateDirectory }: Machine,
  replace: boolean,
): Promise<Transfer> {
  if (!["assemblies", "homes"].some((name) => statOf(join(root, name))))
    throw new CopalError("This is no resource root: it has neither assemblies/ nor homes/", { file: root });
  await using transaction = await database.begin("write");
  const { query } = transaction;
  await lockFiles(query);

  const local = new LocalStore(root, stateDirectory);
  await using _lock = await lockIfInUse(local);
  const history = (await local.history()).reverse();
  const problems = new Problems();
  const files = await filesOf(root, stateDirectory, problems);
  const users = await usersOf(stateDirectory);
  for (const account of accountsIn(stateDirectory, "databases")) {
    const message = `The embedded database of ${account} stays here. Each node has its own, so move the data to PostgreSQL or MySQL`;
    problems.warning({ file: join(stateDirectory, "databases") }, message);
  }

  const storedFiles = await listFiles(query);
  const keptFiles = new Map((replace ? [] : storedFiles).map(({ name, hash }) => [name, hash]));
  const names = new Set([...files.map(({ name }) => name), ...keptFiles.keys()]);
  const folders = new Set(names.values().flatMap(foldersAbove));
  refuseConflicts(
    files.flatMap(({ name, sha256 }) => ((keptFiles.get(name) ?? sha256) === sha256 ? [] : name)),
    names.values().filter((name) => folders.has(name)),
  );
  const written = files.filter(({ name }) => !keptFiles.has(name));
  const removed = storedFiles.flatMap(({ name }) => (names.has(name) ? [] : name));
  const release = written.length > 0 ? await storeRelease(query, written, removed) : (await readHead(query)).release;

  await lockUsers(query);
  const keptUsers = new Map((replace ? [] : await readUsers(query)).map((user) => [user.name, user]));
  refuseConflicts(
    users.flatMap((it) => (Bun.deepEquals(keptUsers.get(it.name) ?? it, it) ? [] : `the user ${it.name}`)),
  );
  const newUsers = users.filter(({ name }) => !keptUsers.has(name));
  await replaceUsers(query, [...keptUsers.values(), ...newUsers]);

  const keptHistory = replace ? [] : await readHistory(query);
  const known = new Set(keptHistory.map(({ id }) => id));
  const newHistory = history.filter(({ id }) => !known.has(id));
  await query`DELETE FROM copal_history`;
  await addHistory(
    query,
    [...keptHistory, ...newHistory].sort((a, b) => Date.parse(a.time) - Date.parse(b.time)),
  );

  const sessions = await importSessions(query, stateDirectory);
  await transaction.commit();
  const counts = { files: countFiles(written), users: newUsers.length, history: newHistory.length, sessions };
  return { release, ...counts, problems: problems.all };
}

export function countFiles(files: readonly { readonly name: string }[]): number {
  return files.filter(({ name }) => !isFolderName(name)).length;
}

/** Keeps deploys out, and completes one that was cut short. A backup may be read-only, and then needs neither. */
async function lockIfInUse(local: LocalStore): Promise<StoreLock | undefined> {
  if (!statOf(join(local.directory, WORK_FOLDER))) return undefined;
  return await local.lock().catch((error) => (readJournal(local.directory) ? Promise.reject(error) : undefined));
}

async function filesOf(root: string, stateDirectory: string, problems: Problems): Promise<NewFile[]> {
  const names = namesInRoot(root, problems, [stateDirectory]);
  const files: NewFile[] = [];
  await eachAtOnce(names, async (name) => {
    const source = isFolderName(name) ? new Uint8Array() : join(root, name);
    files.push({ name, source, sha256: (await contentOf(source)).hash });
  });
  return files;
}

async function usersOf(stateDirectory: string): Promise<StoredUser[]> {
  const store = new SqliteUserStore(stateDirectory);
  return await store.all().finally(() => store.close());
}

function foldersAbove(name: string): string[] {
  return [...name.matchAll(/\//g)].map(({ index }) => name.slice(0, index));
}

function refuseConflicts(...lists: Iterable<string>[]): void {
  const conflicts = lists.flatMap((list) => [...list]).sort();
  if (conflicts.length === 0) return;
  const lines = conflicts.slice(0, MOST_CONFLICTS_SHOWN).map((name) => `The cluster has another version of ${name}`);
  if (conflicts.length > lines.length) lines.push(`and of ${conflicts.length - lines.length} more`);
  const advice = "Nothing was imported. With --replace, all the cluster's files, users and history give way to these";
  throw new CopalError([...lines, advice].join("\n"));
}
