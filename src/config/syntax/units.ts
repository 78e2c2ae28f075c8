const DAY = 86_400_000;
const PERIODS: Readonly<Record<string, number>> = {
  ms: 1,
  "": 1000,
  s: 1000,
  m: 60_000,
  h: 3_600_000,
  d: DAY,
  D: DAY,
  W: 7 * DAY,
  M: 30 * DAY,
  Y: 365 * DAY,
};

/** Milliseconds for `90`, `250ms` or `1h30m`. */
export function parsePeriod(text: string): number | undefined {
  let total = 0;
  const rest = text.replace(/(\d+(?:\.\d+)?) ?(ms|[smhdDWMY]|$) ?/gy, (_, count: string, unit: string) => {
    total += Number(count) * (PERIODS[unit] ?? 0);
    return "";
  });
  return text !== "" && rest === "" ? Math.round(total) : undefined;
}

/** Bytes for `512`, `64k`, `16M` or `1GiB`. */
export function parseSize(text: string): number | undefined {
  const [, count, unit = ""] = /^(\d+(?:\.\d+)?) ?(?:([kmgt])i?)?b?$/i.exec(text) ?? [];
  const power = ["", "k", "m", "g", "t"].indexOf(unit.toLowerCase());
  return count === undefined ? undefined : Math.round(Number(count) * 1024 ** power);
}
