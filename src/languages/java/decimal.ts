import { javaError } from "./define.ts";

export const ROUNDING_MODES = [
  "UP",
  "DOWN",
  "CEILING",
  "FLOOR",
  "HALF_UP",
  "HALF_DOWN",
  "HALF_EVEN",
  "UNNECESSARY",
] as const;

export type RoundingMode = (typeof ROUNDING_MODES)[number];

/** An exact decimal number: `units` times ten to the power of minus `scale`. */
export interface Decimal {
  readonly units: bigint;
  readonly scale: number;
}

const MOST_DIGITS = 10_000;

/** Arithmetic on huge numbers cannot be interrupted, so their size is bounded. */
export function allowDigits(count: number): number {
  if (count > MOST_DIGITS) throw javaError("ArithmeticException", `A number may have at most ${MOST_DIGITS} digits`);
  return count;
}

export function powerOfTen(exponent: number): bigint {
  return 10n ** BigInt(allowDigits(exponent));
}

export function parseDecimal(text: string): Decimal | undefined {
  const [, sign = "", whole = "", fraction = "", exponent = "0"] =
    /^([-+]?)(\d*)(?:\.(\d*))?(?:e([-+]?\d{1,9}))?$/i.exec(text) ?? [];
  if (whole + fraction === "" || text.length > MOST_DIGITS) return undefined;
  return { units: BigInt(sign + whole + fraction), scale: fraction.length - Number(exponent) };
}

/** The shortest digits that give this finite double, which is what `printf` rounds. */
export function shortestDecimal(value: number | bigint): Decimal {
  return parseDecimal(String(value)) as Decimal;
}

/** The exact value of a finite double, which is what `DecimalFormat` rounds. */
export function exactDecimal(value: number): Decimal {
  let [doubled, scale] = [value, 0];
  for (; !Number.isInteger(doubled); scale++) doubled *= 2;
  return { units: BigInt(doubled) * 5n ** BigInt(scale), scale };
}

export function magnitude(units: bigint): bigint {
  return units < 0n ? -units : units;
}

export function divideRounding(dividend: bigint, divisor: bigint, mode: RoundingMode): bigint {
  const [quotient, remainder] = [dividend / divisor, magnitude(dividend % divisor)];
  if (remainder === 0n) return quotient;
  if (mode === "UNNECESSARY") throw javaError("ArithmeticException", "Rounding necessary");
  const sign = dividend < 0n === divisor < 0n ? 1n : -1n;
  const pastHalf = remainder * 2n - magnitude(divisor);
  const growsIn = {
    UP: true,
    DOWN: false,
    CEILING: sign > 0n,
    FLOOR: sign < 0n,
    HALF_UP: pastHalf >= 0n,
    HALF_DOWN: pastHalf > 0n,
    HALF_EVEN: pastHalf > 0n || (pastHalf === 0n && quotient % 2n !== 0n),
  };
  return growsIn[mode] ? quotient + sign : quotient;
}

export function rescale({ units, scale: from }: Decimal, scale: number, mode: RoundingMode): Decimal {
  const power = powerOfTen(Math.abs(scale - from));
  return { units: scale >= from ? units * power : divideRounding(units, power, mode), scale };
}

/** The digits before and after the point, without the sign. */
export function digitsOf(decimal: Decimal): [whole: string, fraction: string] {
  const { units, scale } = rescale(decimal, Math.max(decimal.scale, 0), "DOWN");
  const digits = String(magnitude(units)).padStart(allowDigits(scale) + 1, "0");
  return [digits.slice(0, digits.length - scale), digits.slice(digits.length - scale)];
}

/** The power of ten of the first digit. */
export function exponentOf({ units, scale }: Decimal): number {
  return String(magnitude(units)).length - 1 - scale;
}

export function grouped(digits: string, size = 3): string {
  return [...digits]
    .map((digit, index) => (index > 0 && (digits.length - index) % size === 0 ? `,${digit}` : digit))
    .join("");
}
