import type { Source } from "../../languages/model/language.ts";
import { CopalError, type Location } from "../../problem.ts";

export type Placeholder = { readonly id: string; readonly tag: string } & (
  | { readonly kind: "widget" }
  | { readonly kind: "container"; readonly href: string }
);

/** A page's HTML, cut at its placeholders. */
export type Layout = readonly (string | Placeholder)[];

/** What replaces the tags of the page's `body`. A container keeps nothing outside them. */
export interface BodyTreatment {
  readonly attributes: string;
  readonly isContainer: boolean;
}

const TOKEN =
  /<(?:!--.*?-->|!\[CDATA\[.*?\]\]>|[!?][^>]*>|(\/?)([A-Za-z_][^\s/>]*)((?:[^<>"']|"[^"]*"|'[^']*')*?)(\/?)>)/sy;
const SPECIAL_CLASS = /\sclass\s*=\s*["'](widget|container|dynamideRawOutput|designModeError)["']/;
const BODY_ATTRIBUTES = /\s+([^\s=]+)(?:\s*=\s*(?:"[^"]*"|'[^']*'|\S+))?/g;
const REPLACED_ON_BODY = /^(id|name|contenteditable|onclick)$/i;
const VOID = "area|base|basefont|br|col|embed|frame|hr|img|input|link|meta|param|source|track|wbr";
const VOID_NAME = new RegExp(`^(?:${VOID})$`, "i");
const EMPTY_ELEMENT = new RegExp(
  `<(?!(?:${VOID})[\\s/>])([a-z][\\w:-]*)(\\s[^<>]*)?/>|</(?:br|dm_nbsp)>|<dm_nbsp\\s*>`,
  "gi",
);

/** Checks that a page is well-formed and finds its placeholders, in one scan. `source` is where it came from. */
export function layOut(html: string, body: BodyTreatment, source: Source): Layout {
  const parts: (string | Placeholder)[] = [];
  const open: { name: string; tag: string; offset: number }[] = [];
  let text = "";
  let copied = 0;
  /** The depth of the element whose content is being dropped, or being kept as it is. */
  let droppedAt = -1;
  let rawAt = -1;
  let isFinished = false;
  const replace = (start: number, end: number, replacement: string): void => {
    if (!isFinished) text += html.slice(copied, start) + replacement;
    copied = end;
  };
  const fail = (message: string, tag: string, offset: number): never => {
    const at = locate(source, tag, html.slice(0, offset).split("\n").length - 1);
    throw new CopalError(`The page is not well-formed: ${message}`, at);
  };

  for (let start = html.indexOf("<"), end = 0; start >= 0; start = html.indexOf("<", end)) {
    TOKEN.lastIndex = start;
    const match =
      TOKEN.exec(html) ??
      fail('a "<" starts no complete tag. Write &lt; for the character', html.slice(start, start + 8), start);
    const [tag, closing, name, attributes = "", selfClosing] = match;
    end = start + tag.length;
    if (name === undefined) continue;
    if (closing) {
      const opened = open.pop() ?? fail(`${tag} closes nothing`, tag, start);
      if (opened.name !== name) fail(unclosed(opened.name, ` before ${tag}`), opened.tag, opened.offset);
    } else if (droppedAt < 0) {
      const special = rawAt < 0 && attributes !== "" ? SPECIAL_CLASS.exec(attributes)?.[1] : undefined;
      const placeholder = special && placeholderOf(special, tag, attributes);
      if (placeholder || special === "designModeError") {
        replace(start, start, "");
        if (placeholder && !isFinished) parts.push(text, placeholder);
        if (placeholder && !isFinished) text = "";
        droppedAt = open.length;
      } else if (special === "dynamideRawOutput") {
        rawAt = open.length;
      } else if (open.length === 1 && name.toLowerCase() === "body") {
        if (body.isContainer) [text, copied, parts.length] = ["", start, 0];
        const kept = attributes.replace(BODY_ATTRIBUTES, (whole, each: string) =>
          REPLACED_ON_BODY.test(each) ? "" : whole,
        );
        replace(start, end, `<${body.isContainer ? "span" : name}${kept.trimEnd()}${body.attributes}${selfClosing}>`);
      }
    }
    if (!closing && !selfClosing) {
      open.push({ name, tag, offset: start });
      if (/^(script|style)$/i.test(name)) end = Math.max(end, html.indexOf(`</${name}`, end));
    } else if (open.length === droppedAt) {
      [droppedAt, copied] = [-1, end];
    } else if (open.length === rawAt) {
      rawAt = -1;
    } else if (body.isContainer && open.length === 1 && name.toLowerCase() === "body") {
      replace(closing ? start : end, end, closing ? "</span>" : "");
      isFinished = true;
    }
  }
  const last = open.pop();
  if (last) fail(unclosed(last.name, ""), last.tag, last.offset);
  replace(html.length, html.length, "");
  return [...parts, text];
}

/** The placeholders that a template spells out, found without expanding it. */
export function placeholdersIn(template: string): Placeholder[] {
  const code = template.replace(/##.*/g, "");
  return [...code.matchAll(new RegExp(TOKEN.source, "gs"))].flatMap(([tag, , , attributes = ""]) => {
    const special = SPECIAL_CLASS.exec(attributes)?.[1];
    return (special && !/[$#\\]/.test(tag) && placeholderOf(special, tag, attributes)) || [];
  });
}

/** HTML has no `<div/>`: it would swallow what follows. This also turns `<dm_nbsp/>` into a space that does not break. */
export function expandEmptyElements(html: string): string {
  return html.replace(EMPTY_ELEMENT, expandEmptyElement);
}

function expandEmptyElement(tag: string, name: string | undefined, attributes = ""): string {
  if (tag.startsWith("</")) return "";
  return name === undefined || name === "dm_nbsp" ? "&#160;" : `<${name}${attributes}></${name}>`;
}

/** The line of a tag in the template. Directives can only have moved it down from its line in the output. */
export function locate({ text, file, line }: Source, tag: string, outputLine = 0): Location {
  const lines = text.split("\n");
  const [start = ""] = tag.split("\n");
  const below = lines.findIndex((each, index) => index >= outputLine && each.includes(start));
  return { file, line: line + Math.max(0, below >= 0 ? below : lines.findLastIndex((each) => each.includes(start))) };
}

function placeholderOf(special: string, tag: string, attributes: string): Placeholder | undefined {
  const id = attributeIn(attributes, "id");
  if (id === undefined) return undefined;
  if (special === "widget") return { kind: "widget", id, tag };
  const href = special === "container" && !/^<(a|link)\s/i.test(tag) && attributeIn(attributes, "href");
  return href ? { kind: "container", id, href, tag } : undefined;
}

function attributeIn(attributes: string, wanted: string): string | undefined {
  for (const [, name, double, single] of attributes.matchAll(/([^\s=]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g)) {
    if (name === wanted) return double ?? single;
  }
  return undefined;
}

function unclosed(name: string, where: string): string {
  return `<${name}> is not closed${where}. ${VOID_NAME.test(name) ? `Write <${name}/>` : `Add </${name}>`}`;
}
