import { escapeDocument } from "./escaping/document.ts";
import { escapeCharacters } from "./escaping/entities.ts";
import { fill, HOLE } from "./escaping/holes.ts";
import type { Markup, Text } from "./markup.ts";

/** The one place where text is escaped: each span for the place in the document where it stands. */
export function toHtml(text: Text): string {
  if (typeof text === "string") return escapeCharacters(text);
  if (text.textSpans.length === 0) return text.raw;
  const { code, texts } = punchHoles(text);
  return fill(code, escapeDocument(code, texts));
}

/** Separates markup from its spans of text, leaving a `HOLE` for each. */
export function punchHoles({ raw, textSpans }: Markup): { code: string; texts: string[] } {
  const markup = raw.includes(HOLE) ? raw.replaceAll(HOLE, "\ufffd") : raw;
  const texts: string[] = [];
  let code = "";
  let end = 0;
  for (let i = 0; i < textSpans.length; i += 2) {
    code += markup.slice(end, textSpans[i]) + HOLE;
    end = textSpans[i + 1] as number;
    texts.push(raw.slice(textSpans[i], end));
  }
  return { code: code + markup.slice(end), texts };
}
