import { type Escaper, fill, refuseAll } from "./holes.ts";
import { escapeScript } from "./script.ts";
import { escapeStyle } from "./style.ts";
import { escapeCodeUrl, escapeUrl, escapeUrlList } from "./url.ts";

const INERT_TAG = /^(?:h[1-6]|p|div|span|section|[uod]l|li|d[td]|t[rdh]|b|i|u|em|strong|small|code)$/i;
const INERT_ATTRIBUTE =
  /^(?:(?:data|aria)-[\w-]+|checked|selected|disabled|readonly|required|multiple|hidden|open|class|title|lang|dir|alt)$/i;
const URL_ATTRIBUTE =
  /^(?:(?:\w+:)?href|xml:base|(?:low|dyn)?src|(?:form)?action|background|cite|classid|codebase|data|icon|longdesc|manifest|poster|profile|usemap)$/;
const LOADS_CODE = /^(?:script|base|embed|object)$/i;
const URL_LIST_ATTRIBUTE = /^(?:(?:image)?srcset|ping|archive|values|from|to|by)$/;

/** Text may supply a name, or part of one, only if the whole name is one that can run nothing. */
function nameEscaper(inert: RegExp): Escaper {
  return (code, texts) => (inert.test(fill(code, texts)) ? [...texts] : refuseAll(code, texts));
}

export const escapeTagName = nameEscaper(INERT_TAG);
export const escapeAttributeName = nameEscaper(INERT_ATTRIBUTE);

/** The escaper for the language of an attribute's value, unless that is plain text. */
export function escaperOfAttribute(tag: string, name: string): Escaper | undefined {
  if (name.startsWith("on")) return escapeScript;
  if (name === "style") return escapeStyle;
  if (name === "content") return escapeMetaContent;
  if (URL_ATTRIBUTE.test(name)) return LOADS_CODE.test(tag) ? escapeCodeUrl : escapeUrl;
  return URL_LIST_ATTRIBUTE.test(name) ? escapeUrlList : undefined;
}

function escapeMetaContent(code: string, texts: readonly string[]): string[] {
  const mayBeRefresh = /^\s*[\d.]+[\s;,]/.test(fill(code, texts));
  return mayBeRefresh ? escapeUrlList(code, texts) : [...texts];
}
