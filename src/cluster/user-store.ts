import * as v from "valibot";
import { type StoredUser, StoredUserSchema, type UserChange, type UserStore } from "../admin/users/store.ts";
import { CopalError } from "../problem.ts";
import type { ClusterDatabase, Query } from "./database.ts";

const RECORD = v.pipe(v.string(), v.parseJson(), StoredUserSchema);

type Row = { name: string; record: string };

/** The users of all nodes. Closing it closes the database. */
export class ClusterUserStore implements UserStore {
  constructor(protected readonly database: ClusterDatabase) {}

  get(name: string): Promise<StoredUser | undefined> {
    return userNamed(this.database.query, name);
  }

  all(): Promise<StoredUser[]> {
    return readUsers(this.database.query);
  }

  async update(name: string, change: UserChange): Promise<void> {
    await using transaction = await this.database.begin("write");
    const { query } = transaction;
    await lockUsers(query);
    const user = await userNamed(query, name);
    const changed = change(user);
    if (changed) await put(query, changed);
    else if (user) await query`DELETE FROM copal_users WHERE name = ${name}`;
    await transaction.commit();
  }

  async replaceAll(users: readonly StoredUser[]): Promise<void> {
    await using transaction = await this.database.begin("write");
    await lockUsers(transaction.query);
    await replaceUsers(transaction.query, users);
    await transaction.commit();
  }

  close(): Promise<void> {
    return this.database.close();
  }
}

export async function readUsers(query: Query): Promise<StoredUser[]> {
  return (await query<Row>`SELECT name, record FROM copal_users ORDER BY name COLLATE "C"`).map(parse);
}

/** The caller holds the lock. */
export async function replaceUsers(query: Query, users: readonly StoredUser[]): Promise<void> {
  await query`DELETE FROM copal_users`;
  for (const user of users) await put(query, user);
}

/** The new mark tells the nodes, and the lock on its row keeps other writers out until the commit. */
export async function lockUsers(query: Query): Promise<void> {
  await query`UPDATE copal_head SET users_mark = gen_random_uuid()`;
}

async function userNamed(query: Query, name: string): Promise<StoredUser | undefined> {
  // A name comes from a request. PostgreSQL refuses a NUL, which must not pass for an outage.
  if (name.includes("\0")) return undefined;
  const [row] = await query<Row>`SELECT name, record FROM copal_users WHERE name = ${name}`;
  return row && parse(row);
}

async function put(query: Query, user: StoredUser): Promise<void> {
  await query`
    INSERT INTO copal_users VALUES (${user.name}, ${JSON.stringify(user)})
    ON CONFLICT (name) DO UPDATE SET record = excluded.record`;
}

function parse({ name, record }: Row): StoredUser {
  const result = v.safeParse(RECORD, record);
  if (result.success) return result.output;
  throw new CopalError(`The record of user "${name}" in the cluster's database is damaged: restore it from a backup`);
}
