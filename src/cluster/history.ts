import * as v from "valibot";
import { CopalError } from "../problem.ts";
import { HISTORY_ENTRY } from "../release/history.ts";
import type { HistoryEntry } from "../release/releases.ts";
import type { Query } from "./database.ts";

const RECORD = v.pipe(v.string(), v.parseJson(), HISTORY_ENTRY);

/** Oldest first. */
export async function readHistory(query: Query): Promise<HistoryEntry[]> {
  const rows = await query<{ place: string; record: string }>`SELECT place, record FROM copal_history ORDER BY place`;
  return rows.map(({ place, record }) => {
    const entry = v.safeParse(RECORD, record);
    if (entry.success) return entry.output;
    throw new CopalError(`Row ${place} of copal_history in the cluster's database is damaged: mend or delete it`);
  });
}

export async function addHistory(query: Query, entries: readonly HistoryEntry[]): Promise<void> {
  for (const entry of entries) await query`INSERT INTO copal_history (record) VALUES (${JSON.stringify(entry)})`;
}
