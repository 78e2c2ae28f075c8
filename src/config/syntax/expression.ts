import { CopalError } from "../../problem.ts";

/** `undefined` is a variable that is not set. */
export type Value = string | number | boolean | undefined;

export interface Names {
  /** By its dotted name: `host.regexp[1]` is `host.regexp.1`. */
  variable(name: string): Value;
  call(name: string, args: readonly Value[]): Value;
}

const TOKEN = /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|\d+(?:\.\d+)?|[\p{L}_]\w*|\?:|[=!<>]=|&&|\|\||\S/gu;
const LONGEST_EXPRESSION = 1000;
const WORDS = new Map(
  Object.entries({ or: "||", and: "&&", not: "!", eq: "==", ne: "!=", lt: "<", gt: ">", le: "<=", ge: ">=" }),
);
const CONSTANTS = new Map<string, Value>(Object.entries({ true: true, false: false, null: undefined }));

type Operators = ReadonlyMap<string, (a: Value, b: Value) => Value>;
const level = (operators: Record<string, (a: Value, b: Value) => Value>): Operators =>
  new Map(Object.entries(operators));
const isNumeric = (value: Value): boolean => value !== "" && !Number.isNaN(Number(value));
const isEqual = (a: Value, b: Value): boolean =>
  a === undefined || b === undefined ? a === b : String(a) === String(b);

/** From the loosest binding to the tightest. */
const BINARY: readonly Operators[] = [
  level({ "||": (a, b) => isTrue(a) || isTrue(b) }),
  level({ "&&": (a, b) => isTrue(a) && isTrue(b) }),
  level({ "==": isEqual, "!=": (a, b) => !isEqual(a, b) }),
  level({
    "<": (a, b) => Number(a) < Number(b),
    ">": (a, b) => Number(a) > Number(b),
    "<=": (a, b) => Number(a) <= Number(b),
    ">=": (a, b) => Number(a) >= Number(b),
  }),
  level({
    "+": (a, b) => {
      if (a === undefined || b === undefined) return undefined;
      return isNumeric(a) && isNumeric(b) ? Number(a) + Number(b) : `${a}${b}`;
    },
    "-": (a, b) => Number(a) - Number(b),
  }),
  level({ "*": (a, b) => Number(a) * Number(b), "/": (a, b) => Number(a) / Number(b) }),
];

export function isTrue(value: Value): boolean {
  return !/^(|false|no|off|0)$/i.test(String(value ?? ""));
}

/** The value of what stands between `${` and `}`. */
export function evaluate(source: string, names: Names): Value {
  if (source.length > LONGEST_EXPRESSION)
    throw new CopalError(`An expression is over ${LONGEST_EXPRESSION} characters`);
  const tokens = (source.match(TOKEN) ?? []).map((token) => WORDS.get(token) ?? token).reverse();
  const take = (token: string): boolean => tokens.at(-1) === token && tokens.pop() !== undefined;
  const fail = (found: string | undefined): never => {
    throw new CopalError(`Cannot read \${${source}}: ${found ? `unexpected ${found}` : "it ends too soon"}`);
  };
  const before = <T>(value: T, token: string): T => (take(token) ? value : fail(tokens.at(-1)));

  function conditional(): Value {
    const test = binary(0);
    if (take("?:")) {
      const fallback = conditional();
      return test === undefined || test === "" ? fallback : test;
    }
    if (!take("?")) return test;
    const [whenTrue, whenFalse] = [before(conditional(), ":"), conditional()];
    return isTrue(test) ? whenTrue : whenFalse;
  }

  function binary(depth: number): Value {
    const operators = BINARY[depth];
    if (!operators) return operand();
    let value = binary(depth + 1);
    for (;;) {
      const operate = operators.get(tokens.at(-1) ?? "");
      if (!operate) return value;
      tokens.pop();
      value = operate(value, binary(depth + 1));
    }
  }

  function operand(): Value {
    const token = tokens.pop() ?? "";
    if (token === "!") return !isTrue(operand());
    if (token === "-") return -Number(operand());
    if (token === "empty") return (operand() ?? "") === "";
    if (token === "(") return before(conditional(), ")");
    if (/^['"]./s.test(token)) return token.slice(1, -1).replace(/\\(['"\\])/g, "$1");
    if (/^\d/.test(token)) return Number(token);
    if (CONSTANTS.has(token)) return CONSTANTS.get(token);
    return /^[\p{L}_]/u.test(token) ? reference(token) : fail(token);
  }

  function reference(name: string): Value {
    if (take(".")) return reference(`${name}.${tokens.pop() ?? fail(undefined)}`);
    if (take("[")) return reference(`${name}.${before(conditional(), "]")}`);
    if (!take("(")) return names.variable(name);
    const args: Value[] = [];
    while (!take(")")) {
      args.push(conditional());
      take(",");
    }
    return names.call(name, args);
  }

  const value = conditional();
  return tokens.length > 0 ? fail(tokens.at(-1)) : value;
}
