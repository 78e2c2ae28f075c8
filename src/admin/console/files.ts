import { extname } from "node:path";
import { embedFolder } from "../../embed.ts";

const TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".ts": "text/javascript; charset=utf-8",
  ".svg": "image/svg+xml",
};

const transpiler = new Bun.Transpiler({ loader: "ts", target: "browser" });

/** The console's page, styles and modules, which the executable carries. */
export const CONSOLE_FILES = Object.entries(embedFolder("admin/console/browser")).flatMap(([name, source]) => {
  const type = TYPES[extname(name)];
  const text = name.endsWith(".ts") ? transpiler.transformSync(source) : source;
  return type ? [{ path: name === "index.html" ? "/" : `/console/${name}`, type, text }] : [];
});
