/** Bytes `start` up to but not including `end`. */
export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

const SPEC = /^(\d*)-(\d*)$/;

/** The range that a header asks for. One that is malformed, or names several parts, gets the whole, as RFC 9110 allows. */
export function parseRangeHeader(header: string, size: number): ByteRange | "whole" | "unsatisfiable" {
  const [, list] = /^bytes=(.*)$/i.exec(header.trim()) ?? [];
  const specs = (list ?? "").split(",").flatMap((spec) => spec.trim() || []);
  const ranges = specs.map((spec) => rangeOf(spec, size));
  if (ranges.length === 0 || ranges.includes(undefined)) return "whole";
  const [first, second] = ranges.filter((range) => range !== undefined && range.start < range.end);
  if (second || (size === 0 && specs.some((spec) => /^-0*[1-9]/.test(spec)))) return "whole";
  return first ?? "unsatisfiable";
}

function rangeOf(spec: string, size: number): ByteRange | undefined {
  const [, first, last] = SPEC.exec(spec) ?? [];
  if (!first) return last ? { start: Math.max(size - Number(last), 0), end: size } : undefined;
  if (last && Number(last) < Number(first)) return undefined;
  return { start: Number(first), end: last ? Math.min(Number(last) + 1, size) : size };
}
