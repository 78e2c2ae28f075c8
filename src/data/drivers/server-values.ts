import type { ColumnKind, SqlValue } from "../database.ts";
import type { ServerAddress } from "../database-url.ts";
import { narrowed } from "./connection.ts";

/** Column types, by each protocol's own numbers. */
const TYPES = {
  postgresql: { date: 1082, instant: 1184, json: [114, 3802], text: [19, 25, 1042, 1043], boolean: 16 },
  mysql: { date: 10, instant: undefined, json: [245], text: [15, 249, 250, 251, 252, 253, 254], boolean: 1 },
};

export function kindOnServer(column: { type: number; length?: number }, dialect: ServerAddress["dialect"]): ColumnKind {
  const types = TYPES[dialect];
  if (types.text.includes(column.type)) return "text";
  // MySQL's BOOLEAN is a TINYINT one digit wide.
  return column.type === types.boolean && (dialect !== "mysql" || column.length === 1) ? "boolean" : "other";
}

/** A value from Bun's client as one that scripts can hold. Dates are written so that the database reads them back. */
export function fromServer(value: unknown, type: number | undefined, dialect: ServerAddress["dialect"]): SqlValue {
  const types = TYPES[dialect];
  if (value === null || value === undefined) return null;
  if (type !== undefined && types.json.includes(type)) return toJson(value);
  if (typeof value === "bigint") return narrowed(value);
  if (typeof value !== "object") return value as SqlValue;
  if (value instanceof Uint8Array) return new Uint8Array(value);
  if (!(value instanceof Date)) return toJson(value);
  if (Number.isNaN(value.getTime())) return null;
  const [day = "", time = ""] = value.toISOString().split(/T|(?:\.000)?Z/);
  if (type === types.date) return day;
  return type === types.instant ? `${day}T${time}Z` : `${day} ${time}`;
}

function toJson(value: unknown): string {
  return JSON.stringify(value, (_key, member: unknown) => {
    if (typeof member === "bigint") return Number.isSafeInteger(Number(member)) ? Number(member) : `${member}`;
    return ArrayBuffer.isView(member) ? Array.from(member as Int32Array) : member;
  });
}
