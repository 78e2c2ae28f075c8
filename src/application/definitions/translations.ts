import { isUtf8 } from "node:buffer";
import { Markup } from "../../languages/model/markup.ts";
import { decodeText } from "../../xml/decode.ts";
import type { Definitions } from "./definitions.ts";

/** By lower-cased key. */
export type TranslationTable = ReadonlyMap<string, Markup>;

export const TRANSLATIONS_DIRECTORY = "resources/intl";
const FILE_NAME = /^resources\/intl\/intlres-([\w-]+)\.properties$/;
const ESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t", f: "\f" };
const MOST_PREFERENCES = 16;

/** An application's languages. A key that `es-mx` lacks comes from `es`, and then from the default language. */
export class Translations {
  readonly #fileNames = new Map<string, string>();
  readonly #tables = new Map<string, TranslationTable>();

  constructor(
    private readonly definitions: Definitions,
    private readonly defaultCode: string,
  ) {
    for (const name of definitions.searchPath.list(TRANSLATIONS_DIRECTORY)) {
      const code = FILE_NAME.exec(name)?.[1];
      if (code) this.#fileNames.set(normalised(code), name);
    }
  }

  get codes(): string[] {
    return [...this.#fileNames.keys()];
  }

  get isEmpty(): boolean {
    return this.#fileNames.size === 0;
  }

  has(code: string): boolean {
    return this.#available(code).length > 0;
  }

  table(code: string): TranslationTable {
    const known = this.#tables.get(code);
    if (known) return known;
    // Only the default and codes with files are kept, since a visitor may choose the code.
    const nearest = this.#available(code)[0] ?? this.defaultCode;
    if (nearest !== code && code !== this.defaultCode) return this.table(nearest);
    const codes = [...this.#available(code), ...this.#available(this.defaultCode)].reverse();
    const table = new Map(codes.flatMap((each) => this.#read(each)));
    this.#tables.set(code, table);
    return table;
  }

  /** The language that suits an `Accept-Language` header best. */
  negotiate(header: string | undefined): string {
    if (!header || this.isEmpty) return this.defaultCode;
    // Pages without a default language are taken to be written in English.
    const written = normalised(this.defaultCode || "en");
    for (const code of preferencesIn(header)) {
      if (code === written) break;
      const match = this.#available(code)[0];
      if (match) return match;
      if (primaryOf(code) === primaryOf(written)) break;
      const sibling = this.codes.find((each) => primaryOf(each) === primaryOf(code));
      if (sibling) return sibling;
    }
    return this.defaultCode;
  }

  /** The code and its shorter forms, as far as they have files. */
  #available(code: string): string[] {
    const parts = normalised(code).split("-", 4);
    return parts
      .map((_, dropped) => parts.slice(0, parts.length - dropped).join("-"))
      .filter((each) => this.#fileNames.has(each));
  }

  #read(code: string): [string, Markup][] {
    return parseTranslations(decodeLines(this.definitions.bytes(this.#fileNames.get(code) ?? "") ?? new Uint8Array()));
  }
}

/** These files pass between editors that write UTF-8 and ones that write Latin-1, so each line is judged alone. */
function decodeLines(bytes: Uint8Array): string {
  const isUtf16 = bytes.includes(0);
  if (isUtf16 || isUtf8(bytes)) return decodeText(bytes);
  const lines = Buffer.from(bytes).toString("latin1").split("\n");
  return lines.map((line) => decodeText(Buffer.from(line, "latin1"))).join("\n");
}

function normalised(code: string): string {
  return code.trim().toLowerCase().replaceAll("_", "-");
}

function primaryOf(code: string): string | undefined {
  return code.split("-")[0];
}

function preferencesIn(header: string): string[] {
  return header
    .split(",", MOST_PREFERENCES)
    .map((entry) => ({
      code: normalised(entry.split(";")[0] ?? ""),
      weight: Number(/;\s*q=([\d.]+)/.exec(entry)?.[1] ?? 1),
    }))
    .filter(({ weight }) => weight > 0)
    .sort((a, b) => b.weight - a.weight)
    .map(({ code }) => code);
}

/** Java's properties syntax. */
export function parseTranslations(text: string): [string, Markup][] {
  const entries: [string, Markup][] = [];
  let pending = "";
  for (const physical of [...text.split(/\r\n?|\n/), ""]) {
    if (pending === "" && /^\s*([#!]|$)/.test(physical)) continue;
    const goesOn = /(?<!\\)(\\\\)*\\$/.test(physical);
    const line = pending + physical.trimStart().slice(0, goesOn ? -1 : undefined);
    pending = goesOn ? line : "";
    if (goesOn) continue;
    const [, key = "", value = ""] = /^((?:[^\\=:\s]|\\.)*)\s*[=:]?\s*(.*)$/s.exec(line) ?? [];
    entries.push([unescaped(key).toLowerCase(), new Markup(unescaped(value))]);
  }
  return entries;
}

function unescaped(text: string): string {
  return text.replace(/\\(?:u([0-9a-fA-F]{4})|(.))/gs, (_, code: string | undefined, character: string) =>
    code ? String.fromCharCode(Number.parseInt(code, 16)) : (ESCAPES[character] ?? character),
  );
}
