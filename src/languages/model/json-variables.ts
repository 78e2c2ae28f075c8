import { CopalError, messageOf } from "../../problem.ts";
import { doubleOf, LONG_MAX, LONG_MIN } from "../java/boxes.ts";
import type { Source } from "./language.ts";
import type { Value } from "./value.ts";

const STRING_OR_KEY = /"(?:[^"\\]|\\.)*"(\s*:)?/g;

/** The members of a JSON object as script values. Keys keep their order, and `2.0` stays a double. */
export function parseJsonVariables({ text, file }: Source): Map<string, Value> {
  let parsed: unknown;
  try {
    // JavaScript moves keys that are numbers to the front, so each key gets a prefix for the time being.
    parsed = JSON.parse(
      text.replace(STRING_OR_KEY, (string, colon) => (colon ? `"_${string.slice(1)}` : string)),
      revive,
    );
  } catch (error) {
    throw new CopalError(`The context is not valid JSON: ${messageOf(error).replace("JSON Parse error: ", "")}`, {
      file,
    });
  }
  if (parsed instanceof Map) return parsed;
  throw new CopalError('The context must be a JSON object, such as {"name": "Ada"}', { file });
}

function revive(_key: string, value: unknown, context?: { source?: string }): unknown {
  if (typeof value === "number") return numberFrom(context?.source ?? "", value);
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  return new Map(Object.entries(value).map(([key, item]) => [key.slice(1), item]));
}

function numberFrom(written: string, value: number): Value {
  if (!/^-?\d+$/.test(written)) return doubleOf(value);
  if ((value | 0) === value) return value | 0;
  const long = BigInt(written);
  return long >= LONG_MIN && long <= LONG_MAX ? long : value;
}
