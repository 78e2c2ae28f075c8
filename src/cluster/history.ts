import type { HistoryEntry } from "../release/releases.ts";
import type { Query } from "./database.ts";

/** Oldest first. */
export async function readHistory(query: Query): Promise<HistoryEntry[]> {
  const rows = await query<{ record: string }>`SELECT record FROM copal_history ORDER BY place`;
  return rows.map(({ record }) => JSON.parse(record));
}

export async function addHistory(query: Query, entries: readonly HistoryEntry[]): Promise<void> {
  for (const entry of entries) await query`INSERT INTO copal_history (record) VALUES (${JSON.stringify(entry)})`;
}
