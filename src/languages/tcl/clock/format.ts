import { DAYS, MONTHS, zoneName } from "../../java/calendar-names.ts";
import { concatenate } from "../../java/text.ts";
import { Markup, rawOf, type Text } from "../../model/markup.ts";

type Time = Temporal.ZonedDateTime;

/** The fields that stand for several others. */
export const COMPOSITES: Readonly<Record<string, string>> = {
  c: "%a %b %e %H:%M:%S %Y",
  D: "%m/%d/%Y",
  F: "%Y-%m-%d",
  r: "%I:%M:%S %P",
  R: "%H:%M",
  T: "%H:%M:%S",
  x: "%m/%d/%Y",
  X: "%H:%M:%S",
};

function padded(value: number | undefined, width = 2, filler = "0"): string {
  return String(value).padStart(width, filler);
}

function weekFrom(time: Time, daysIntoWeek: number): string {
  return padded(Math.floor((time.dayOfYear + 6 - daysIntoWeek) / 7));
}

const FIELDS: Readonly<Record<string, (time: Time) => string | number | undefined>> = {
  a: (time) => DAYS[time.dayOfWeek - 1]?.slice(0, 3),
  A: (time) => DAYS[time.dayOfWeek - 1],
  b: (time) => MONTHS[time.month - 1]?.slice(0, 3),
  B: (time) => MONTHS[time.month - 1],
  C: (time) => padded(Math.floor(time.year / 100)),
  d: (time) => padded(time.day),
  e: (time) => padded(time.day, 2, " "),
  G: (time) => padded(time.yearOfWeek, 4),
  h: (time) => MONTHS[time.month - 1]?.slice(0, 3),
  H: (time) => padded(time.hour),
  I: (time) => padded(time.hour % 12 || 12),
  j: (time) => padded(time.dayOfYear, 3),
  k: (time) => padded(time.hour, 2, " "),
  l: (time) => padded(time.hour % 12 || 12, 2, " "),
  m: (time) => padded(time.month),
  M: (time) => padded(time.minute),
  n: () => "\n",
  N: (time) => padded(time.month, 2, " "),
  p: (time) => (time.hour < 12 ? "AM" : "PM"),
  P: (time) => (time.hour < 12 ? "am" : "pm"),
  s: (time) => time.epochMilliseconds / 1000,
  S: (time) => padded(time.second),
  t: () => "\t",
  u: (time) => time.dayOfWeek,
  U: (time) => weekFrom(time, time.dayOfWeek % 7),
  V: (time) => padded(time.weekOfYear),
  w: (time) => time.dayOfWeek % 7,
  W: (time) => weekFrom(time, time.dayOfWeek - 1),
  y: (time) => padded(time.year % 100),
  Y: (time) => padded(time.year, 4),
  z: (time) => time.offset.replaceAll(":", ""),
  Z: zoneName,
  "%": () => "%",
};

export function formatTime(time: Time, format: Text): Text {
  return concatenate(
    Array.from(rawOf(format).matchAll(/%(.?)|[^%]+/gs), ({ 0: written, 1: letter = "", index }) => {
      const [composite, field] = [COMPOSITES[letter], FIELDS[letter]];
      if (composite) return formatTime(time, new Markup(composite));
      return field ? new Markup(String(field(time))) : format.slice(index, index + written.length);
    }),
  );
}
