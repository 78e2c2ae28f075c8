import { Markup, rawOf, type Text } from "../model/markup.ts";
import { DAYS, MONTHS, zoneName } from "./calendar-names.ts";
import { javaError } from "./define.ts";
import { concatenate } from "./text.ts";

export type Time = Temporal.ZonedDateTime;

/** The parts of a time as a person writes them, though any may be out of its range. */
export type Parts = Record<"year" | "month" | "day" | "hour" | "minute" | "second" | "millisecond", number>;

const TOKEN = /([a-zA-Z])\1*|''|'((?:[^']|'')*)'|[^a-zA-Z]/g;
const PART_LETTERS: Readonly<Record<string, keyof Parts>> = {
  y: "year",
  M: "month",
  d: "day",
  H: "hour",
  h: "hour",
  m: "minute",
  s: "second",
  S: "millisecond",
};

const named = (name: string | undefined, width: number): string => (name ?? "").slice(0, width < 4 ? 3 : undefined);

const FIELDS: Readonly<Record<string, (time: Time, width: number) => string | number>> = {
  ...Object.fromEntries(Object.entries(PART_LETTERS).map(([letter, part]) => [letter, (time: Time) => time[part]])),
  y: (time, width) => (width === 2 ? time.year % 100 : time.year),
  M: (time, width) => (width < 3 ? time.month : named(MONTHS[time.month - 1], width)),
  D: (time) => time.dayOfYear,
  E: (time, width) => named(DAYS[time.dayOfWeek - 1], width),
  u: (time) => time.dayOfWeek,
  a: (time) => (time.hour < 12 ? "AM" : "PM"),
  h: (time) => time.hour % 12 || 12,
  k: (time) => time.hour || 24,
  K: (time) => time.hour % 12,
  z: zoneName,
  Z: (time) => time.offset.replace(":", ""),
  X: ({ offset }, width) =>
    offset === "+00:00" ? "Z" : (width < 3 ? offset.replace(":", "") : offset).slice(0, 3 * width),
};

export function checkPattern(pattern: Text): Text {
  for (const [, letter] of rawOf(pattern).matchAll(TOKEN)) {
    if (letter && !FIELDS[letter]) throw javaError("IllegalArgumentException", `Illegal pattern character '${letter}'`);
  }
  return pattern;
}

function literalOf([written, , quoted]: RegExpExecArray): string {
  return (quoted ?? written).replaceAll("''", "'");
}

/** As `SimpleDateFormat` does, in English. The result is markup only if all of the pattern is. */
export function formatTime(time: Time, pattern: Text): Text {
  const parts = rawOf(pattern)
    .matchAll(TOKEN)
    .map((token) => {
      const value = FIELDS[token[1] ?? ""]?.(time, token[0].length) ?? literalOf(token);
      return typeof value === "number" ? String(value).padStart(token[0].length, "0") : value;
    });
  const { raw } = concatenate(parts);
  return pattern instanceof Markup && pattern.textSpans.length === 0 ? new Markup(raw) : raw;
}

/** A part beyond its range carries over, as in Java: 32 January is 1 February. */
export function timeOf({ year, month, day, hour, minute, second, millisecond }: Parts, zone: string): Time {
  return new Temporal.PlainDateTime(year, 1, 1)
    .add({ months: month - 1 })
    .add({ days: day - 1 })
    .add({ milliseconds: ((hour * 60 + minute) * 60 + second) * 1000 + millisecond })
    .toZonedDateTime(zone);
}

/** The time at the start of `text`, if there is one. */
export function parseTime(text: string, pattern: Text, zone: string, isLenient: boolean): Time | undefined {
  const read = readFields(text, rawOf(pattern));
  if (!read) return undefined;
  const parts: Parts = { year: 1970, month: 1, day: 1, hour: 0, minute: 0, second: 0, millisecond: 0 };
  for (const [letter, written] of read) {
    const part = PART_LETTERS[letter];
    if (part) parts[part] = /^\d/.test(written) ? Number(written) : monthNamed(written);
  }
  if (read.has("h")) parts.hour = (parts.hour === 12 ? 0 : parts.hour) + (/^p/i.test(read.get("a") ?? "") ? 12 : 0);
  if (read.get("y")?.length === 2 && !rawOf(pattern).includes("yyy")) parts.year = nearestYear(parts.year);
  const offset = read.get("X") ?? read.get("Z") ?? read.get("z");
  if (Object.values(parts).some(Number.isNaN)) return undefined;
  const time = timeOf(parts, offset === undefined ? zone : offset.replace(/^[a-z]*/i, "") || "UTC");
  return isLenient || Object.entries(parts).every(([part, value]) => time[part as keyof Parts] === value)
    ? time
    : undefined;
}

function readFields(text: string, pattern: string): Map<string, string> | undefined {
  const tokens = [...pattern.matchAll(TOKEN)];
  const read = new Map<string, string>();
  let rest = text;
  for (const [index, token] of tokens.entries()) {
    const [{ length }, letter] = token;
    const written = letter ? shapeOf(letter, length, tokens[index + 1]?.[1]).exec(rest)?.[0] : literalOf(token);
    if (written === undefined || !rest.startsWith(written)) return undefined;
    if (letter) read.set(letter, written.trim());
    rest = rest.slice(written.length);
  }
  return read;
}

/** A number takes all the digits there are, unless another field follows at once, as in `yyyyMMdd`. */
function shapeOf(letter: string, width: number, nextLetter: string | undefined): RegExp {
  if ("zZX".includes(letter)) return /^ *((GMT|UTC)?[-+]([01]\d|2[0-3])(:?[0-5]\d)?|GMT|UTC|Z)/;
  if (letter === "a") return /^ *[ap]m/i;
  if (letter === "E" || (letter === "M" && width > 2)) return /^ *[a-z]{3,9}/i;
  return new RegExp(`^ *\\d{1,${nextLetter ? width : 5}}`);
}

function monthNamed(name: string): number {
  return MONTHS.findIndex((month) => month.toLowerCase().startsWith(name.toLowerCase())) + 1 || Number.NaN;
}

/** Within the 80 years before now and the 20 after. */
function nearestYear(twoDigits: number): number {
  const latest = new Date().getUTCFullYear() + 20;
  return latest - ((latest - twoDigits) % 100);
}
