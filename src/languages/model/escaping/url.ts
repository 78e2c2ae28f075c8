import { fill, HOLE, mapHoles, REFUSED, refuseAll } from "./holes.ts";
import { escapeScript } from "./script.ts";

const ACTIVE_SCHEME = /^(?:javascript|vbscript|data):/i;
const ORIGIN = /^(?:[a-z][a-z\d+.-]*:|[/\\]{2})[/\\]*[^/\\?#]*/i;
const INERT_DATA = /^data:image\/(?:png|gif|jpeg|webp|avif)[;,]/i;

/** Browsers ignore leading controls and spaces, and tabs and line breaks anywhere. */
function asBrowsersRead(url: string): string {
  return url.replace(/^[\0- ]+|[\t\n\r]/g, "");
}

export function hasActiveScheme(url: string): boolean {
  return url.includes(":") && ACTIVE_SCHEME.test(asBrowsersRead(url));
}

/** A "#" cannot be part of a scheme, so whatever markup stands around this, the URL is a relative one. */
function refuseUrl(texts: readonly string[]): string[] {
  return texts.map(() => `#${REFUSED}`);
}

export function escapeUrl(code: string, texts: readonly string[]): string[] {
  if (hasActiveScheme(code)) return escapeActiveUrl(asBrowsersRead(code), texts);
  if (hasActiveScheme(fill(code, texts))) return refuseUrl(texts);
  const query = code.indexOf("?");
  const firstValue = query < 0 ? -1 : code.indexOf("=", query);
  // In a query, text may not add parameters. "%" stays, as a script may have encoded the value already.
  return mapHoles(code, texts, (text, offset) =>
    firstValue >= 0 && offset > firstValue && isInValue(code, offset)
      ? text.replace(/[&#]/g, encodeURIComponent)
      : text,
  );
}

/** For a URL whose content the page will run. Text may add to its path, but has no say in its host. */
export function escapeCodeUrl(code: string, texts: readonly string[]): string[] {
  const origin = ORIGIN.exec(asBrowsersRead(fill(code, texts)))?.[0];
  const isAuthors = origin === undefined || asBrowsersRead(code).startsWith(origin);
  return isAuthors ? escapeUrl(code, texts) : refuseUrl(texts);
}

function isInValue(code: string, offset: number): boolean {
  for (let i = offset - 1; code[i] !== "&" && code[i] !== "#"; i--) if (code[i] === "=") return true;
  return false;
}

/** The author wrote the scheme. */
function escapeActiveUrl(url: string, texts: readonly string[]): string[] {
  if (INERT_DATA.test(url)) return [...texts];
  if (!/^javascript:/i.test(url)) return refuseAll(url, texts);
  const script = url.replace(/%([0-7][\da-f])/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
  return escapeScript(script, texts);
}

/** For attributes that hold several URLs, or one after other things: `srcset`, or a refresh's `5; url=...`. */
export function escapeUrlList(code: string, texts: readonly string[]): string[] {
  const countActive = (list: string): number => list.split(/[;,='"]|(?<=^\s*[\d.]+) /).filter(hasActiveScheme).length;
  const isInActiveUrl = countActive(code.slice(0, code.lastIndexOf(HOLE))) > 0;
  return isInActiveUrl || countActive(fill(code, texts)) > countActive(code) ? refuseUrl(texts) : [...texts];
}
