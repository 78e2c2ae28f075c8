import { limitName } from "../limits.ts";
import { CopalError } from "../problem.ts";

/** What txml does not keep about an element. */
export interface ScannedTag {
  readonly name: string;
  readonly attributeNames: readonly string[];
  readonly line: number;
  readonly start: number;
  readonly contentLine: number;
  readonly contentStart: number;
  contentEnd: number;
  end: number;
}

export interface ScanOptions {
  readonly file: string;
  readonly lazy: boolean;
  readonly maxDepth: number;
}

const NAME = /[\p{L}_:][\p{L}\p{N}\p{M}_:.-]*/uy;
const SPACE = /\s*/y;
const UNQUOTED_VALUE = /(?:[^\s<>"'=/]|\/(?!\s*>))+/y;
const EMPTY_TAG_END = /\/\s*>/y;
/** Left as it is, it could join the text after a comment and read as an entity. */
const BARE_AMPERSAND = /&(?![#\w.-]+;)/g;
const DOCTYPE_PART = /<!--.*?(?:-->|$)|"[^"]*"|'[^']*'|[[\]>]/gs;

/**
 * Checks what txml would let through (nesting, truncation, depth), and rewrites the document in a form that
 * it cannot misread: every element is `<e>`, attributes are `a0`, `a1` and so on, and all values are quoted.
 */
export class Scanner {
  readonly tags: ScannedTag[] = [];
  plain = "";
  readonly #open: ScannedTag[] = [];
  readonly #declaredEntities = new Set<string>();
  #at = 0;
  #line = 1;
  #lineCountedTo = 0;

  constructor(
    private readonly source: string,
    private readonly options: ScanOptions,
  ) {
    while (this.#at < source.length) this.#next();
    const unclosed = this.#open.at(-1);
    if (unclosed)
      this.#fail(`The file ends before <${unclosed.name}> of line ${unclosed.line} is closed: is it cut short?`);
    if (this.tags.length === 0) this.#fail(source.trim() ? "The file holds no XML element" : "The file is empty");
  }

  #next(): void {
    const start = this.#at;
    if (!this.#take("<")) this.#text(start);
    else if (this.#take("!--")) this.#through("-->", "comment");
    else if (this.#take("![CDATA[")) this.#content(`<![CDATA[${this.#through("]]>", "CDATA section")}]]>`);
    else if (this.#take("?")) this.#through("?>", "processing instruction");
    else if (this.#take("!")) this.#doctype();
    else if (this.#take("/")) this.#endTag(start);
    else this.#startTag(start);
  }

  #text(start: number): void {
    const end = this.source.indexOf("<", start);
    const text = this.source.slice(start, end < 0 ? undefined : end);
    if (this.#open.length > 0) this.#content(this.#withoutDeclaredEntities(text).replace(BARE_AMPERSAND, "&amp;"));
    // DOS editors end a file with Ctrl-Z.
    else if (!this.options.lazy && text.replace("\x1a", "").trim()) {
      this.#match(SPACE);
      this.#fail(`Text outside the root element: "${text.trim().slice(0, 40)}"`);
    }
    this.#at = start + text.length;
  }

  #content(text: string): void {
    if (this.#open.length > 0) this.plain += text.replace(/\r\n?/g, "\n");
  }

  #startTag(start: number): void {
    const name = this.#match(NAME);
    if (name === "" && this.options.lazy) {
      this.#content("&lt;");
      return;
    }
    if (name === "") this.#fail('A "<" that starts no tag: write it as &lt;, or put the text in <![CDATA[ ]]>');
    if (this.#open.length === 0 && this.tags.length > 0) this.#fail(`<${name}> stands after the root element's end`);
    if (this.#open.length >= this.options.maxDepth) {
      this.#fail(`Elements nest deeper than the ${limitName("xmlDepth")} limit of ${this.options.maxDepth}`);
    }
    const line = this.#currentLine();
    this.plain += "<e";
    const attributeNames = this.#attributes(name);
    const isEmpty = this.#match(EMPTY_TAG_END) !== "";
    if (!isEmpty) this.#take(">");
    const end = this.#at;
    const tag = {
      name,
      attributeNames,
      line,
      start,
      contentLine: this.#currentLine(),
      contentStart: end,
      contentEnd: end,
      end,
    };
    this.tags.push(tag);
    if (!isEmpty) this.#open.push(tag);
    this.plain += isEmpty ? "/>" : ">";
  }

  #attributes(tag: string): string[] {
    const names: string[] = [];
    const seen = new Set<string>();
    for (this.#match(SPACE); !this.#seesTagEnd(); this.#match(SPACE)) {
      if (this.#at >= this.source.length) this.#fail(`The file ends inside the tag <${tag}>: is it cut short?`);
      const name = this.#match(NAME);
      if (name === "")
        this.#fail(`Unexpected ${this.source[this.#at]} in the tag <${tag}>: is a quote or ">" missing?`);
      if (seen.has(name) && !this.options.lazy) this.#fail(`<${tag}> has the attribute "${name}" twice`);
      seen.add(name);
      const value = this.#withoutDeclaredEntities(this.#attributeValue(tag, name));
      this.plain += ` a${names.length}="${value.replace(/\r\n|[\r\n\t]/g, " ").replaceAll('"', "&quot;")}"`;
      names.push(name);
    }
    return names;
  }

  #attributeValue(tag: string, name: string): string {
    this.#match(SPACE);
    const hasValue = this.#take("=");
    this.#match(SPACE);
    for (const quote of hasValue ? "\"'" : "") {
      if (this.#take(quote)) return this.#through(quote, `value of "${name}"`);
    }
    if (!this.options.lazy) this.#fail(`The attribute "${name}" of <${tag}> needs a value in quotes`);
    return hasValue ? this.#match(UNQUOTED_VALUE) : name;
  }

  #endTag(start: number): void {
    const name = this.#match(NAME);
    this.#match(SPACE);
    if (!this.#take(">")) this.#fail(`The end tag </${name} has no ">": is the file cut short?`);
    const tag = this.#open.pop();
    if (!tag) this.#fail(`</${name}> closes nothing`);
    if (tag.name !== name)
      this.#fail(`</${name}> cannot close <${tag.name}> of line ${tag.line}: expected </${tag.name}>`);
    tag.contentEnd = start;
    tag.end = this.#at;
    this.plain += "</e>";
  }

  #doctype(): void {
    let inSubset = false;
    DOCTYPE_PART.lastIndex = this.#at;
    for (let part = DOCTYPE_PART.exec(this.source); part; part = DOCTYPE_PART.exec(this.source)) {
      if (part[0] === "[" || part[0] === "]") inSubset = part[0] === "[";
      if (part[0] !== ">" || inSubset) continue;
      for (const [, name] of this.source.slice(this.#at, part.index).matchAll(/<!ENTITY\s+([\w.-]+)/g)) {
        this.#declaredEntities.add(`&${name};`);
      }
      this.#at = part.index + 1;
      return;
    }
    this.#fail("The DOCTYPE is never closed: is the file cut short?");
  }

  /** Expanding entities invites bombs and reads of other files; keeping them as text would be a misreading. */
  #withoutDeclaredEntities(text: string): string {
    const used =
      this.#declaredEntities.size > 0 && text.match(/&[\w.-]+;/g)?.find((it) => this.#declaredEntities.has(it));
    if (used) this.#fail(`Entities declared in a DOCTYPE are not expanded: write out the text of ${used}`);
    return text;
  }

  #through(end: string, what: string): string {
    const index = this.source.indexOf(end, this.#at);
    if (index < 0) this.#fail(`The ${what} is never closed with ${end}`);
    const text = this.source.slice(this.#at, index);
    this.#at = index + end.length;
    return text;
  }

  #seesTagEnd(): boolean {
    EMPTY_TAG_END.lastIndex = this.#at;
    return this.#sees(">") || EMPTY_TAG_END.test(this.source);
  }

  #sees(text: string): boolean {
    return this.source.startsWith(text, this.#at);
  }

  #take(text: string): boolean {
    const isNext = this.#sees(text);
    if (isNext) this.#at += text.length;
    return isNext;
  }

  #match(pattern: RegExp): string {
    pattern.lastIndex = this.#at;
    const text = pattern.exec(this.source)?.[0] ?? "";
    this.#at += text.length;
    return text;
  }

  #currentLine(): number {
    for (; this.#lineCountedTo < this.#at; this.#lineCountedTo++) {
      const character = this.source[this.#lineCountedTo];
      if (character === "\n" || (character === "\r" && this.source[this.#lineCountedTo + 1] !== "\n")) this.#line++;
    }
    return this.#line;
  }

  #fail(message: string): never {
    throw new CopalError(message, { file: this.options.file, line: this.#currentLine() });
  }
}
