import { escapeDocument } from "./escaping/document.ts";
import { escapeCharacters } from "./escaping/entities.ts";
import { fill, HOLE } from "./escaping/holes.ts";
import { Markup, MarkupBuilder, type Text } from "./markup.ts";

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

/**
 * For the escape helpers of scripts. The character references are markup, so nothing is escaped twice.
 * The text between them stays text, so it still cannot become a `javascript:` link.
 */
export function escapeHtml(text: Text): Markup {
  const builder = new MarkupBuilder();
  const { code, texts } = typeof text === "string" ? { code: HOLE, texts: [text] } : punchHoles(text);
  for (const [index, markup] of code.split(HOLE).entries()) {
    builder.markup(escapeCharacters(markup));
    for (const [position, part] of (texts[index] ?? "").split(/([&<>"'])/).entries()) {
      builder.add(position % 2 === 0 ? part : new Markup(escapeCharacters(part)));
    }
  }
  return builder.build();
}
