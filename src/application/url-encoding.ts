import type { Text } from "../languages/model/markup.ts";

/** Leaves nothing that could end an attribute, a script's string or a header. */
export function encodeComponent(text: string): string {
  return encodeURIComponent(text.toWellFormed()).replace(/['()]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
}

export function encodePath(path: string): string {
  return /^[\w/.~-]*$/.test(path) ? path : encodeComponent(path).replaceAll("%2F", "/");
}

/** Encodes what cannot stand in a URL, and leaves its structure and its escapes as they are. */
export function encodeUrl(url: string): string {
  return url.replace(/[^\w!#$%&*+,./:;=?@[\]~-]+/g, encodeComponent);
}

/**
 * Changes the text that an author's markup holds. A plain string is left whole:
 * in JavaScript every literal is one, so nothing tells its parts apart.
 */
export function mapTextSpans(text: Text, change: (span: string, before: string) => string): string {
  if (typeof text === "string") return text;
  const { raw, textSpans } = text;
  let result = "";
  let end = 0;
  for (let i = 0; i < textSpans.length; i += 2) {
    result += raw.slice(end, textSpans[i]);
    end = textSpans[i + 1] as number;
    result += change(raw.slice(textSpans[i], end), result);
  }
  return result + raw.slice(end);
}
