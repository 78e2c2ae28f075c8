/** `value` times 10 to the `power`, rounded half to even as C's `printf` does. `toFixed` rounds halves up. */
function scaled(value: number, power: number): bigint {
  let [whole, divisor] = [value, 1n];
  for (; !Number.isInteger(whole); whole *= 2) divisor *= 2n;
  const dividend = BigInt(whole) * 10n ** BigInt(Math.max(0, power));
  divisor *= 10n ** BigInt(Math.max(0, -power));
  const [quotient, twiceRest] = [dividend / divisor, (dividend % divisor) * 2n];
  return twiceRest > divisor || (twiceRest === divisor && quotient % 2n === 1n) ? quotient + 1n : quotient;
}

function withPoint(digits: bigint, decimals: number): string {
  const text = String(digits).padStart(decimals + 1, "0");
  return decimals === 0 ? text : `${text.slice(0, -decimals)}.${text.slice(-decimals)}`;
}

/** The power of ten of the first digit, once rounded to so many decimals after it. */
function exponentOf(value: number, decimals: number): number {
  const exponent = Number(value.toExponential(100).split("e")[1]);
  return scaled(value, decimals - exponent) >= 10n ** BigInt(decimals + 1) ? exponent + 1 : exponent;
}

/** `%f`, `%e` or `%g`, for a finite number that is not negative. */
export function formatDecimal(value: number, style: string, precision: number, keepsZeros: boolean): string {
  if (style === "f") return withPoint(scaled(value, precision), precision);
  const decimals = style === "e" ? precision : Math.max(0, precision - 1);
  const exponent = exponentOf(value, decimals);
  const isFixed = style === "g" && exponent >= -4 && exponent <= decimals;
  const digits = withPoint(scaled(value, decimals - exponent), isFixed ? decimals - exponent : decimals);
  const shown = style === "g" && !keepsZeros && digits.includes(".") ? digits.replace(/\.?0*$/, "") : digits;
  return isFixed ? shown : `${shown}e${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
}
