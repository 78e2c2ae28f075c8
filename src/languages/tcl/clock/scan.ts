import { MONTHS } from "../../java/calendar-names.ts";
import { fail } from "../errors.ts";
import { quoted } from "../patterns/regex-syntax.ts";
import { COMPOSITES } from "./format.ts";

/** Tried in turn where no format is given. */
const USUAL_FORMATS = [
  "%F",
  "%F %T",
  "%FT%T",
  "%F %R",
  "%F %T %z",
  "%FT%T%z",
  "%Y%m%d",
  "%D",
  "%D %T",
  "%b %d, %Y",
  "%d %b %Y",
  "%T",
];

/** For each letter, the part that it supplies and how that is written. */
const FIELDS = new Map(
  [
    ["Y", "year", "\\d{4}"],
    ["y", "shortYear", "\\d\\d"],
    ["mN", "month", "\\d\\d?"],
    ["bBh", "monthName", "[a-z]{3,9}"],
    ["de", "day", "\\d\\d?"],
    ["j", "dayOfYear", "\\d{1,3}"],
    ["HkIl", "hour", "\\d\\d?"],
    ["M", "minute", "\\d\\d?"],
    ["S", "second", "\\d\\d?"],
    ["pP", "half", "[ap]m"],
    ["aA", "weekday", "[a-z]{3,9}"],
    ["s", "epoch", "-?\\d+"],
    ["zZ", "zone", "[-+]\\d\\d(?::?\\d\\d)?|[a-z]{1,4}"],
  ].flatMap(([letters = "", part = "", pattern]) => [...letters].map((letter) => [letter, { part, pattern }] as const)),
);

export function zoneNamed(name: string): string {
  const zone = /^(?:z|gmt)$/i.test(name) ? "Etc/GMT" : name.replace(/^:/, "");
  try {
    return new Temporal.ZonedDateTime(0n, zone).timeZoneId;
  } catch {
    return fail(`time zone "${name}" not found`);
  }
}

function partsOf(text: string, format: string): Map<string, string> | undefined {
  const parts: string[] = [];
  const expanded = format.trim().replace(/%(.)/gs, (written, letter: string) => COMPOSITES[letter] ?? written);
  const pattern = expanded.replace(/%.|\s+|./gs, (token) => {
    const field = token.startsWith("%") ? FIELDS.get(token.charAt(1)) : undefined;
    if (!field) return token.trim() === "" ? "\\s+" : quoted(token === "%%" ? "%" : token);
    parts.push(field.part);
    return `(${field.pattern})`;
  });
  const match = new RegExp(`^${pattern}$`, "i").exec(text.trim());
  return match ? new Map(parts.map((part, index) => [part, match[index + 1]?.toLowerCase() ?? ""])) : undefined;
}

/** What the text leaves out of the date comes from `base`. As in Tcl, 30 February is a day in March. */
export function scanTime(text: string, format: string | undefined, base: Temporal.ZonedDateTime): number {
  const parts = (format === undefined ? USUAL_FORMATS : [format]).map((each) => partsOf(text, each)).find(Boolean);
  const monthName = parts?.get("monthName");
  const named =
    monthName === undefined ? base.month : MONTHS.findIndex((each) => each.toLowerCase().startsWith(monthName)) + 1;
  if (!parts || named === 0) {
    fail(
      format === undefined
        ? `unable to convert date-time string "${text}": give a -format`
        : "input string does not match supplied format",
    );
  }
  const number = (part: string, fallback: number): number => Number(parts.get(part) ?? fallback);
  if (parts.has("epoch")) return number("epoch", 0);
  const short = number("shortYear", 0);
  const year = parts.has("shortYear") ? short + (short < 38 ? 2000 : 1900) : number("year", base.year);
  const [month, day] = parts.has("dayOfYear")
    ? [1, number("dayOfYear", 1)]
    : [number("month", named), number("day", base.day)];
  const hours = parts.has("half")
    ? (number("hour", 0) % 12) + (parts.get("half") === "pm" ? 12 : 0)
    : number("hour", 0);
  const time = new Temporal.PlainDateTime(year, 1, 1)
    .add({ months: month - 1 })
    .add({ days: day - 1 })
    .add({ hours, minutes: number("minute", 0), seconds: number("second", 0) });
  return time.toZonedDateTime(zoneNamed(parts.get("zone") ?? base.timeZoneId)).epochMilliseconds / 1000;
}
