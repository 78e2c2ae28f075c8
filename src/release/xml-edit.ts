import { decodeXml, encodingOf } from "../xml/decode.ts";
import { childElement, childElements, textOf, type XmlElement } from "../xml/element.ts";
import { parseXml } from "../xml/parse.ts";

/**
 * A file that someone wrote by hand. Each edit replaces a few bytes and leaves all others, so comments, layout
 * and encoding stay. Elements are good until the next edit.
 */
export class XmlDocument {
  #bytes: Uint8Array;
  #source = "";
  #root: XmlElement;

  constructor(
    bytes: Uint8Array,
    private readonly file: string,
  ) {
    this.#bytes = bytes;
    this.#root = this.#parse();
  }

  get bytes(): Uint8Array {
    return this.#bytes;
  }

  get root(): XmlElement {
    return this.#root;
  }

  /** Sets what is written as a child element or as an attribute. */
  set(parent: XmlElement, name: string, value: string): void {
    const child = childElement(parent, name);
    if (child) this.setText(child, value);
    else if (parent.attributes.has(name))
      this.#setAttribute(parent, name, `$1"${escapeXml(value).replaceAll("$", "$$$$")}"`);
    else this.append(parent, [element(name, value)]);
  }

  unset(parent: XmlElement, name: string): void {
    const child = childElement(parent, name);
    if (child) this.remove(child);
    else if (parent.attributes.has(name)) this.#setAttribute(parent, name, "");
  }

  /** The text becomes all that the element holds. Padding and comments around a plain value stay. */
  setText(target: XmlElement, value: string): void {
    const isPlain = childElements(target).length === 0 && target.attributes.size === 0;
    if (isPlain && this.replaceText(target, textOf(target).trim(), value)) return;
    this.#splice(target.start, target.end, element(target.name, value));
  }

  /** Whether the element's content, outside comments, had that text. */
  replaceText(target: XmlElement, old: string, value: string): boolean {
    const content = this.#source.slice(target.contentStart, target.contentEnd);
    const offset = old === "" ? -1 : content.replace(/<!--.*?-->/gs, (it) => " ".repeat(it.length)).indexOf(old);
    const start = target.contentStart + offset;
    if (offset >= 0) this.#splice(start, start + old.length, escapeXml(value));
    return offset >= 0;
  }

  /** Adds a last child, laid out like its siblings. Each tab that starts a line stands for one level of indent. */
  append(parent: XmlElement, lines: readonly string[]): void {
    const newline = /\r\n|\n|\r/.exec(this.#source)?.[0] ?? "\n";
    const last = childElements(parent).at(-1);
    const outer = this.#indentOf(parent) ?? "";
    const inner = last ? this.#indentOf(last) : `${outer}  `;
    const [grandchild] = last ? childElements(last) : [];
    const deeper = grandchild ? this.#indentOf(grandchild) : `${inner}  `;
    const step = inner === undefined ? undefined : deeper?.slice(inner.length);
    const joined = lines.map((line) => line.replace(/^\t+/, (tabs) => (step ?? "").repeat(tabs.length)));
    const text = (inner === undefined ? "" : newline + inner) + joined.join(step === undefined ? "" : newline + inner);
    if (parent.contentEnd === parent.end) {
      const opening = this.#source.slice(parent.start, parent.end).replace(/\s*\/\s*>$/, ">");
      const name = parent.prefix ? `${parent.prefix}:${parent.name}` : parent.name;
      this.#splice(parent.start, parent.end, `${opening}${text}${newline}${outer}</${name}>`);
      return;
    }
    const end = this.#source.slice(0, parent.contentEnd).trimEnd().length;
    this.#splice(end, end, !last && end === parent.contentEnd ? text + newline + outer : text);
  }

  /** Puts markup ahead of all else in an element. */
  prepend(parent: XmlElement, markup: string): void {
    const content = this.#source.slice(parent.contentStart, parent.contentEnd);
    if (content.trim() === "") this.append(parent, [markup]);
    else this.#splice(parent.contentStart, parent.contentStart, /^\s*/.exec(content)?.[0] + markup);
  }

  /** Its line goes too, if it has that to itself. */
  remove(target: XmlElement): void {
    const indent = this.#indentOf(target);
    const endsLine = /^[ \t]*[\r\n]/.test(this.#source.slice(target.end, target.end + 200));
    const start = indent !== undefined && endsLine ? target.start - indent.length : undefined;
    const newline = start !== undefined && this.#source.endsWith("\r\n", start) ? 2 : 1;
    this.#splice(start === undefined ? target.start : start - newline, target.end, "");
  }

  /** Undefined if something else stands before it on its line. */
  #indentOf({ start }: XmlElement): string | undefined {
    let from = start;
    while (/[ \t]/.test(this.#source[from - 1] ?? "")) from--;
    return from === 0 || /[\r\n]/.test(this.#source[from - 1] ?? "") ? this.#source.slice(from, start) : undefined;
  }

  #setAttribute({ start, contentStart }: XmlElement, name: string, replacement: string): void {
    const pattern = new RegExp(`(\\s${name}\\s*=\\s*)("[^"]*"|'[^']*')`);
    this.#splice(start, contentStart, this.#source.slice(start, contentStart).replace(pattern, replacement));
  }

  #splice(start: number, end: number, text: string): void {
    const encoding = encodingOf(this.#bytes, this.file);
    const [from, to] = [start, end].map((offset) => this.#byteOffset(offset, encoding));
    this.#bytes = Buffer.concat([this.#bytes.subarray(0, from), encoded(text, encoding), this.#bytes.subarray(to)]);
    this.#root = this.#parse();
  }

  /** The fewest bytes that decode to so many characters. */
  #byteOffset(characters: number, encoding: string): number {
    let [low, high] = [0, this.#bytes.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      const text = new TextDecoder(encoding as Bun.Encoding).decode(this.#bytes.subarray(0, middle), { stream: true });
      if (text.length < characters) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  #parse(): XmlElement {
    this.#source = decodeXml(this.#bytes, this.file);
    return parseXml(this.#source, this.file);
  }
}

export function element(name: string, value: string | number): string {
  return `<${name}>${escapeXml(String(value))}</${name}>`;
}

function escapeXml(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;").replaceAll('"', "&quot;");
}

/** In a legacy code page, all but ASCII is written as character references. */
export function encoded(text: string, encoding: string): Uint8Array {
  if (encoding === "utf-8") return Buffer.from(text);
  if (encoding === "utf-16le") return Buffer.from(text, "utf16le");
  if (encoding === "utf-16be") return Buffer.from(text, "utf16le").swap16();
  return Buffer.from(text.replace(/\P{ASCII}/gu, (character) => `&#${character.codePointAt(0)};`));
}
