import { urlEncode } from "../../languages/java/codecs.ts";
import { printLine } from "../../languages/java/system.ts";
import { concatenate } from "../../languages/java/text.ts";
import { toRaw, toText } from "../../languages/model/convert.ts";
import { ClassName, callMethod } from "../../languages/model/dispatch.ts";
import { defineClass, type ScriptClass } from "../../languages/model/script-class.ts";
import { helper } from "./helper.ts";

export const SERVLET_TOOLS = defineClass({
  name: "com.dynamide.util.ServletTools",
  doc: "Helpers for URLs and cookies. Templates reach them as `$session.ServletTools`.",
  constants: { BROWSER_UNKNOWN: 0, BROWSER_IE: 1, BROWSER_NETSCAPE_4: 21 },
  staticMethods: {
    encodeURLString: helper("(text: string): Markup", "The text, encoded for a query string.", (text) =>
      urlEncode(toRaw(text ?? "")),
    ),
    setCookie: helper(
      "(response: unknown, name: string, value: string, path: string, seconds: number): void",
      "The same as `response.setCookie`. The cookie belongs to the mount, whatever the path.",
      (response, name, value, _path, seconds) => callMethod(response, "setCookie", [name, value, seconds]),
    ),
  },
});

const write = helper("(...parts: unknown[]): void", "Writes a line to the server's log, as `print` does.", (...parts) =>
  printLine(concatenate(parts.filter((part) => !(part instanceof ClassName)).map(toText), ": ")),
);

export const LOG: ScriptClass = defineClass({
  name: "com.dynamide.util.Log",
  doc: "The server's log. The operator configures it, and scripts cannot.",
  staticMethods: {
    debug: write,
    info: write,
    warn: write,
    error: write,
    getInstance: helper("(): Log", "The log.", () => ({ scriptClass: LOG })),
    getConfigFile: helper("(): string", 'Always "".', () => ""),
    configure: helper("(file: string): void", "Changes nothing.", () => undefined),
  },
});
