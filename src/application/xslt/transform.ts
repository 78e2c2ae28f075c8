import { unescape as decodePath } from "node:querystring";
import type { Budget } from "../../languages/model/budget.ts";
import { ScriptError } from "../../languages/model/errors.ts";
import { type Location, messageOf } from "../../problem.ts";
import { Machine } from "./machine.ts";

/** Makes each file of the search path a URL, so that libxslt resolves relative names itself. */
const BASE = "copal://search-path/";
const NAMED_FILE = new RegExp(`${BASE}([^\\s:,]*)(?::| line )?(\\d*)`, "g");
/** libxml2's NOENT, DTDATTR and NOCDATA, as for every file that libxslt itself loads, and BIG_LINES. */
const PARSE_OPTIONS = 2 | 8 | 16_384 | 4_194_304;
const ENCODING = /^(<\?xml[^>]*?)\sencoding\s*=\s*("[^"]*"|'[^']*')/;
const FAULT = /^(compilation|runtime) error/m;
const LONGEST_MESSAGE = 500;

export interface XsltHost {
  readonly budget: Budget;
  /** A file of the search path. Nothing else can be read. */
  read(name: string): { readonly text: string; readonly file: string } | undefined;
  /** Rewrites the stylesheet, and each one that it includes or imports. */
  prepare(text: string, file: string): string;
  /** Takes `xsl:message` text and warnings. */
  warn(message: string): void;
}

export interface Transformation {
  readonly xml: string;
  readonly xsl: string;
  readonly parameters: ReadonlyMap<string, string>;
}

/** Runs an XSLT 1.0 stylesheet, and gives its result with no XML declaration. */
export function transform(job: Transformation, host: XsltHost): string {
  try {
    return run(job, host);
  } catch (error) {
    if (!(error instanceof RangeError || error instanceof WebAssembly.RuntimeError)) throw error;
    const cause = error instanceof RangeError ? "its templates call each other too deeply" : messageOf(error);
    throw xsltError(cause, { file: host.read(job.xsl)?.file ?? job.xsl });
  }
}

function run({ xml, xsl, parameters }: Transformation, host: XsltHost): string {
  let isCompiled = false;
  const textOf = (name: string): string | undefined => {
    const found = host.read(name);
    // The text is decoded already, and goes in as UTF-8.
    return found && (isCompiled ? found.text : host.prepare(found.text, found.file)).replace(ENCODING, "$1");
  };
  const machine = new Machine({
    budget: host.budget,
    read: (url) => (url.startsWith(BASE) ? textOf(decodePath(url.slice(BASE.length))) : undefined),
  });
  const checked = (result: number): number => {
    const messages = machine.takeMessages();
    if (result === 0 || FAULT.test(messages)) throw errorIn(messages, xsl, host);
    if (messages !== "") host.warn(`${xsl}: ${tidied(messages)}`);
    return result;
  };
  const parse = (name: string): number => {
    const text = textOf(name);
    if (text === undefined) throw xsltError(`the file "${name}" is not on the search path`);
    if (text.trim() === "") throw xsltError("the file is empty", { file: host.read(name)?.file ?? name });
    const url = machine.string(BASE + name.split("/").map(encodeURIComponent).join("/"));
    return checked(machine.call("xmlReadMemory", machine.string(text), Buffer.byteLength(text), url, 0, PARSE_OPTIONS));
  };
  const stylesheet = checked(machine.call("xsltParseStylesheetDoc", parse(xsl)));
  isCompiled = true;
  const pairs = machine.strings([...parameters].flatMap(([name, value]) => [name, literalOf(value)]));
  const result = checked(machine.call("xsltApplyStylesheet", stylesheet, parse(xml), pairs));
  const output = machine.call("xmlAllocOutputBuffer", 0);
  machine.call("xsltSaveResultTo", output, result, stylesheet);
  const size = machine.call("xmlOutputBufferGetSize", output);
  return machine.text(machine.call("xmlOutputBufferGetContent", output), size).replace(/^<\?xml\s.*?\?>\n?/, "");
}

/** A parameter is an XPath expression, and XPath has no escape for a quote. */
function literalOf(value: string): string {
  return `concat('', '${value.replace(/[^\t\n\r\x20-\u{10ffff}]/gu, "").replaceAll("'", `', "'", '`)}')`;
}

function errorIn(messages: string, xsl: string, host: XsltHost): ScriptError {
  const places = [...messages.matchAll(NAMED_FILE)];
  const [, path, line] = places.find((place) => place[2] !== "") ?? [];
  const name = path === undefined ? xsl : decodePath(path);
  return xsltError(tidied(messages), { file: host.read(name)?.file ?? name, line: Number(line) || undefined });
}

/** libxslt's lines as one, without the places and the quoted source that it puts between them. */
function tidied(messages: string): string {
  const lines = messages
    .replace(/^.*\n\s*\^$/gm, "")
    .replace(/^error: fetchExternalEntity\(\) failed on (.*), id .*/gm, '"$1" is not on the search path')
    .replace(/^(compilation|runtime) error.*|^\S+:\d+: \w+ error : /gm, "")
    .replaceAll(BASE, "")
    .split("\n")
    .map((line) => line.trim().replace(/\.$/, ""));
  return [...new Set(lines.filter(Boolean))].join("; ").slice(0, LONGEST_MESSAGE);
}

function xsltError(cause: string, at?: Location): ScriptError {
  return new ScriptError(`XSLT failed: ${cause}`, { at, javaClass: "javax.xml.transform.TransformerException" });
}
