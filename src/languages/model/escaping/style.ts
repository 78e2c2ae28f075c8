import { continuesToken, HOLE, mapHoles, REFUSED, refuseAll } from "./holes.ts";
import { escapeUrl } from "./url.ts";

const TOKEN =
  /\/\*.*?(?:\*\/|$)|(url\(\s*|@import\s*)?("(?:\\.|[^"\\\n])*|'(?:\\.|[^'\\\n])*)["']?|url\(([^)]*)|\\?\uffff|\\./gis;
/** Keywords, lengths, colours and font lists. */
const PLAIN_VALUE = /^(?!.*(?:expression|url|--))(?:[\w #%.,+-]*|(?:rgb|hsl)a?\([\d %.,/]*\))$/i;

/** Text in a string or `url()` is escaped. Anywhere else it must be a plain value. */
export function escapeStyle(code: string, texts: readonly string[]): string[] {
  const escaped: string[] = [];
  for (const match of code.matchAll(TOKEN)) {
    const [token, urlStart, string, bareUrl] = match;
    const own = texts.slice(escaped.length, escaped.length + token.split(HOLE).length - 1);
    const url = bareUrl ?? (urlStart && string?.slice(1));
    if (own.length === 0) continue;
    let printed = refuseAll(token, own);
    if (url) printed = escapeString(url, escapeUrl(url, own));
    else if (string) printed = escapeString(string, own);
    else if (token === HOLE && !continuesToken(code, match.index)) printed = own.map(plainValue);
    for (const text of printed) escaped.push(text);
  }
  return escaped;
}

function plainValue(text: string): string {
  return PLAIN_VALUE.test(text) ? text : REFUSED;
}

function escapeString(code: string, texts: readonly string[]): string[] {
  const hexEscape = (character: string): string => `\\${character.charCodeAt(0).toString(16)} `;
  return mapHoles(code, texts, (text, offset) => {
    const escaped = text.replace(/[^\w.,/:?=#%@~\xa0-\uffff]/g, hexEscape);
    return continuesToken(code, offset) ? escaped.replace(/^[\w/]/, hexEscape) : escaped;
  });
}
