import { posix } from "node:path";
import { charset, lookup } from "mime-types";

/** The type for a file's name. `overrides` is a web-app's `mime-mapping`, by extension. */
export function contentTypeOf(name: string, overrides?: ReadonlyMap<string, string>): string {
  const extension = posix.extname(name).slice(1);
  const configured = overrides?.get(extension) ?? overrides?.get(extension.toLowerCase());
  if (configured !== undefined) return configured;
  const type = lookup(extension) || "application/octet-stream";
  return charset(type) ? `${type}; charset=utf-8` : type;
}
