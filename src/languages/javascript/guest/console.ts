import { ask } from "./host.ts";

const DEEPEST = 4;

function inspect(value: unknown, parents: readonly unknown[]): string {
  if (typeof value === "string") return parents.length === 0 ? value : JSON.stringify(value);
  if (typeof value === "function") return `[Function ${value.name || "(anonymous)"}]`;
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value !== "object" || value === null) return String(value);
  if (value instanceof Date) return value.toJSON() ?? "Invalid Date";
  if (parents.includes(value)) return "[Circular]";
  const isList = Array.isArray(value) || ArrayBuffer.isView(value) || value instanceof Set;
  const hasOwnText = typeof value.toString === "function" && value.toString !== Object.prototype.toString;
  if (!isList && hasOwnText) return String(value);
  if (parents.length >= DEEPEST) return isList ? "[...]" : "{...}";
  const show = (item: unknown): string => inspect(item, [...parents, value]);
  if (isList) return `[${Array.from(value as Iterable<unknown>, show).join(", ")}]`;
  const entries =
    value instanceof Map
      ? Array.from(value, ([key, item]) => `${show(key)} => ${show(item)}`)
      : Object.entries(value).map(([key, item]) => `${key}: ${show(item)}`);
  return entries.length === 0 ? "{}" : `{ ${entries.join(", ")} }`;
}

function printer(level: string): (...values: unknown[]) => void {
  return (...values) => ask("print", level, values.map((value) => inspect(value, [])).join(" "));
}

export const console = {
  debug: printer("DEBUG"),
  log: printer("INFO"),
  info: printer("INFO"),
  warn: printer("WARNING"),
  error: printer("ERROR"),
};
