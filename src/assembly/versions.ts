import { CopalError, type Location } from "../problem.ts";

/** The interface or build numbers that an import accepts, as inclusive spans. */
export type VersionRange = readonly (readonly [lowest: number, highest: number])[];

export const ANY_VERSION: VersionRange = [[0, Infinity]];

const SPAN = /^(\d{1,15})(?:-(\d{1,15})|(\+|-\*))?$/;

/** Reads `3`, `1-2`, `59+`, `*`, and lists of them such as `1, 3-5, 7+`. No text means any version. */
export function parseRange(text: string, at?: Location): VersionRange {
  const words = text.replace(/\s+/g, " ").replace(/ ?- ?/g, "-").replaceAll(" +", "+").split(/[ ,]/).filter(Boolean);
  return parseSequence(words, at);
}

/** Reads a list in which `*` fills the gap between its neighbours: `1 3 * 5 7 *` is `1, 3-5, 7+`. */
export function parseSequence(words: readonly string[], at?: Location): VersionRange {
  const spans: [number, number][] = [];
  let isOpen = false;
  for (const word of words) {
    if (word === "*") {
      if (spans.length === 0) spans.push([0, 0]);
      isOpen = true;
      continue;
    }
    const span = parseSpan(word, at);
    const last = spans.at(-1);
    if (isOpen && last && span[0] < last[0]) throw backwards(`${last[0]} * ${word}`, at);
    if (isOpen && last) last[1] = Math.max(last[1], span[1]);
    else spans.push(span);
    isOpen = false;
  }
  const last = spans.at(-1);
  if (last && isOpen) last[1] = Infinity;
  return last ? spans : ANY_VERSION;
}

function parseSpan(word: string, at: Location | undefined): [number, number] {
  const [, lowest, highest = lowest, open] = SPAN.exec(word) ?? [];
  if (lowest === undefined) {
    throw new CopalError(`"${word}" is not a version: write a whole number, or a range such as 1-3, 59+ or *`, at);
  }
  if (Number(highest) < Number(lowest)) throw backwards(word, at);
  return [Number(lowest), open ? Infinity : Number(highest)];
}

function backwards(text: string, at: Location | undefined): CopalError {
  return new CopalError(`The range "${text}" runs backwards: put the lower number first`, at);
}

export function includes(range: VersionRange, version: number): boolean {
  return range.some(([lowest, highest]) => lowest <= version && version <= highest);
}

export function formatRange(range: VersionRange): string {
  const format = ([lowest, highest]: VersionRange[number]): string => {
    if (highest === Infinity) return lowest === 0 && range.length === 1 ? "*" : `${lowest}+`;
    return lowest === highest ? `${lowest}` : `${lowest}-${highest}`;
  };
  return range.map(format).join(",");
}
