import { decodeReferences, escapeComment, escapeText, escapeUnquoted } from "./entities.ts";
import { type Escaper, HOLE, REFUSED, refuseAll } from "./holes.ts";
import { escapeAttributeName, escaperOfAttribute, escapeTagName } from "./names.ts";
import { escapeScript } from "./script.ts";
import { escapeStyle } from "./style.ts";

const DEEPEST_DOCUMENT = 4;
const SPECIAL_TAG = /(?:script|style|textarea|title|xmp|iframe|noembed|noframes|pre|svg|math)(?=[\t\n\f\r />])/iy;
const COMMENT_END = /--!?>/g;
const SCRIPT_TOKEN = /<!(?=--)|-->|<\/?script(?=[\t\n\f\r />])/gi;
const CDATA = /<!\[CDATA\[.*?(?:\]\]>|$)/gs;
const TAG_START = /<[a-z/\uffff]/i;
const TEMPLATE_TYPE = /\stype\s*=\s*["']?text\/(?:html|plain|[\w-]*template)/i;

const [SLASH, EQUALS, GREATER, DOUBLE_QUOTE, SINGLE_QUOTE] = [47, 61, 62, 34, 39];

function isSpace(unit: number): boolean {
  return unit === 32 || unit === 10 || unit === 9 || unit === 13 || unit === 12;
}

function startsName(unit: number): boolean {
  return ((unit | 32) >= 97 && (unit | 32) <= 122) || unit === 0xffff;
}

export function escapeDocument(code: string, texts: readonly string[], depth = 0): string[] {
  return depth > DEEPEST_DOCUMENT ? refuseAll(code, texts) : new Tokenizer(code, texts, depth).run();
}

/** Follows the HTML standard's tokenizer as far as the last hole, and hands each token with holes to its escaper. */
class Tokenizer {
  readonly #escaped: string[] = [];
  #offset = 0;
  #nextHole: number;
  /** How many `svg` and `math` elements are open. In them, `<style/>` is empty, and `title` and its like are ordinary. */
  #foreignDepth = 0;

  constructor(
    readonly code: string,
    readonly texts: readonly string[],
    readonly depth: number,
  ) {
    this.#nextHole = this.#find(HOLE, 0);
  }

  run(): string[] {
    while (this.#nextHole < this.code.length) {
      this.#advance(this.#find("<", this.#offset), escapeText);
      if (this.#offset < this.code.length) this.#readBracket();
    }
    return this.#escaped;
  }

  readonly #escapeNested: Escaper = (code, texts) => escapeDocument(code, texts, this.depth + 1);

  #find(literal: string, from: number): number {
    const index = this.code.indexOf(literal, from);
    return index < 0 ? this.code.length : index;
  }

  #search(pattern: RegExp, from: number): number {
    pattern.lastIndex = from;
    return pattern.exec(this.code)?.index ?? this.code.length;
  }

  /** Moves past a token, and escapes the holes in it. */
  #advance(end: number, escaper: Escaper): void {
    if (this.#nextHole < end) {
      let count = 0;
      for (; this.#nextHole < end; count++) this.#nextHole = this.#find(HOLE, this.#nextHole + 1);
      const own = this.texts.slice(this.#escaped.length, this.#escaped.length + count);
      for (const text of escaper(this.code.slice(this.#offset, end), own)) this.#escaped.push(text);
    }
    this.#offset = end;
  }

  #readBracket(): void {
    const { code } = this;
    const start = this.#offset;
    const isEndTag = code.charCodeAt(start + 1) === SLASH;
    const nameStart = start + (isEndTag ? 2 : 1);
    if (!isEndTag && nameStart === this.#nextHole && !this.#holeIsTagName()) {
      this.#advance(this.#find("<", nameStart), escapeText);
    } else if (startsName(code.charCodeAt(nameStart))) {
      this.#offset = nameStart;
      this.#readTag(isEndTag);
    } else if (code.startsWith("<!--", start)) {
      const isAbrupt = code.startsWith(">", start + 4) || code.startsWith("->", start + 4);
      this.#advance(isAbrupt ? start + 4 : this.#search(COMMENT_END, start + 4), escapeComment);
    } else if (isEndTag || code[nameStart] === "!" || code[nameStart] === "?") {
      this.#advance(this.#find(">", start), escapeComment);
    } else {
      this.#offset++;
    }
  }

  /** Otherwise the "<" before it is a less-than sign. */
  #holeIsTagName(): boolean {
    return escapeTagName(HOLE, [this.texts[this.#escaped.length] as string])[0] !== REFUSED;
  }

  #readTag(isEndTag: boolean): void {
    const { code } = this;
    const start = this.#offset;
    SPECIAL_TAG.lastIndex = start;
    const isSpecial = SPECIAL_TAG.test(code);
    const nameEnd = this.#endOfWord(start, SLASH, SLASH);
    this.#advance(nameEnd, escapeTagName);
    const isSelfClosing = this.#readAttributes(code.slice(start, nameEnd));
    if (!isSpecial) return;
    const name = code.slice(start, nameEnd).toLowerCase();
    if (name === "svg" || name === "math") {
      if (!isSelfClosing) this.#foreignDepth = Math.max(0, this.#foreignDepth + (isEndTag ? -1 : 1));
    } else if (!isEndTag && !(this.#foreignDepth > 0 && (isSelfClosing || (name !== "script" && name !== "style")))) {
      this.#readContent(name, code.slice(nameEnd, this.#offset));
    }
  }

  /** A word ends at a space, at ">", or at either of two more characters. */
  #endOfWord(from: number, stop: number, otherStop: number): number {
    const { code } = this;
    let end = from;
    for (; end < code.length; end++) {
      const unit = code.charCodeAt(end);
      if (unit <= GREATER && (unit === GREATER || unit === stop || unit === otherStop || isSpace(unit))) break;
    }
    return end;
  }

  #skipSpace(): number {
    while (isSpace(this.code.charCodeAt(this.#offset))) this.#offset++;
    return this.code.charCodeAt(this.#offset);
  }

  /** Returns whether the tag ends in "/>". */
  #readAttributes(tag: string): boolean {
    for (let unit = this.#skipSpace(); this.#offset < this.code.length; unit = this.#skipSpace()) {
      const start = this.#offset;
      if (unit === GREATER || (unit === SLASH && this.code.charCodeAt(start + 1) === GREATER)) {
        this.#offset += unit === SLASH ? 2 : 1;
        return unit === SLASH;
      }
      const end = unit === SLASH ? start + 1 : this.#endOfWord(start + 1, SLASH, EQUALS);
      this.#advance(end, escapeAttributeName);
      if (unit !== SLASH && this.#skipSpace() === EQUALS) this.#readValue(tag, start, end);
    }
    return false;
  }

  #readValue(tag: string, nameStart: number, nameEnd: number): void {
    this.#offset++;
    const quote = this.#skipSpace();
    const isQuoted = quote === DOUBLE_QUOTE || quote === SINGLE_QUOTE;
    const end = isQuoted
      ? this.#find(quote === DOUBLE_QUOTE ? '"' : "'", ++this.#offset)
      : this.#endOfWord(this.#offset, GREATER, GREATER);
    if (this.#nextHole < end) {
      const name = this.code.slice(nameStart, nameEnd).toLowerCase();
      const inner = name === "srcdoc" ? this.#escapeNested : escaperOfAttribute(tag, name);
      const outer = isQuoted ? escapeText : escapeUnquoted;
      this.#advance(end, inner ? (code, texts) => outer(code, inner(decodeReferences(code), texts)) : outer);
    }
    this.#offset = isQuoted ? end + 1 : end;
  }

  #readContent(name: string, attributes: string): void {
    if (name === "script") {
      this.#advanceInCode(this.#endOfScript(), TEMPLATE_TYPE.test(attributes) ? this.#escapeNested : escapeScript);
      return;
    }
    const first = this.#escaped.length;
    const dropsLineFeed = (name === "pre" || name === "textarea") && this.#nextHole === this.#offset;
    const end = name === "pre" ? this.#find("<", this.#offset) : this.#endOfElement(name);
    if (name === "style") this.#advanceInCode(end, escapeStyle);
    else this.#advance(end, escapeText);
    if (dropsLineFeed && this.#escaped[first]?.startsWith("\n")) this.#escaped[first] = `\n${this.#escaped[first]}`;
  }

  /** In `svg`, a tag inside a script or style sheet is still a tag, and no escaping suits both readings. */
  #advanceInCode(end: number, escaper: Escaper): void {
    const isAmbiguous = this.#foreignDepth > 0 && TAG_START.test(this.code.slice(this.#offset, end).replace(CDATA, ""));
    this.#advance(end, isAmbiguous ? refuseAll : escaper);
  }

  #endOfElement(name: string): number {
    let end = this.#find("</", this.#offset);
    for (; end < this.code.length; end = this.#find("</", end + 2)) {
      SPECIAL_TAG.lastIndex = end + 2;
      if (SPECIAL_TAG.exec(this.code)?.[0].toLowerCase() === name) break;
    }
    return end;
  }

  /** After `<!--` and `<script`, the next `</script` does not end the element. */
  #endOfScript(): number {
    let state: "plain" | "commented" | "nested" = "plain";
    SCRIPT_TOKEN.lastIndex = this.#offset;
    for (let match = SCRIPT_TOKEN.exec(this.code); match; match = SCRIPT_TOKEN.exec(this.code)) {
      const [token] = match;
      if (token === "-->") state = "plain";
      else if (token === "<!") state = state === "plain" ? "commented" : state;
      else if (token[1] !== "/") state = state === "commented" ? "nested" : state;
      else if (state === "nested") state = "commented";
      else return match.index;
    }
    return this.code.length;
  }
}
