import { posix } from "node:path";

/** Where Bun's table lacks a type, has a dated one, or thinks of source code rather than of the web. */
const CORRECTIONS: ReadonlyMap<string, string> = new Map([
  ["aac", "audio/aac"],
  ["bmp", "image/bmp"],
  ["jfif", "image/jpeg"],
  ["jxl", "image/jxl"],
  ["m2ts", "video/mp2t"],
  ["m4a", "audio/mp4"],
  ["mts", "video/mp2t"],
  ["ts", "video/mp2t"],
  ["wav", "audio/wav"],
  ["xsl", "application/xml"],
]);

/** The type for a file's name. `overrides` is a web-app's `mime-mapping`, by extension. */
export function contentTypeOf(name: string, overrides?: ReadonlyMap<string, string>): string {
  const written = posix.extname(name).slice(1);
  const extension = written.toLowerCase();
  const configured = overrides?.get(written) ?? overrides?.get(extension);
  if (configured !== undefined) return configured;
  // Asking a file for its type does not touch the disk.
  const type = CORRECTIONS.get(extension) ?? Bun.file(`name.${extension}`).type.replace(/;.*/, "");
  return type.startsWith("text/") || type.endsWith("json") ? `${type}; charset=utf-8` : type;
}
