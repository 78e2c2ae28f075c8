import type { Pattern } from "../config/types.ts";
import { pathOf } from "./rewrite-conditions.ts";

export type Match = NonNullable<ReturnType<Pattern["exec"]>>;

/** A stretch of a rewritten URL. Only the rule's own text may hold URL syntax; the request's is always data. */
interface Piece {
  readonly text: string;
  readonly isLiteral: boolean;
}

const ORIGIN = /^(?:[a-z][a-z\d+.-]*:)?\/\/[^/?#]*/i;
const PLAIN_ORIGIN = /^(?:[a-z][a-z\d+.-]*:)?\/\/[\w.:[\]-]+$/i;

/** The decoded path and the encoded query that a target names, or undefined if the path would climb. */
export function internalTarget(
  target: string,
  subject: string,
  matches: readonly Match[],
): { readonly path: string; readonly query: string } | undefined {
  const [before, query] = splitAtQuery(replace(target, subject, matches));
  const joined = before.map(({ text, isLiteral }) => (isLiteral ? decodeLeniently(text) : text)).join("");
  const path = `/${pathOf(joined)}`.replace(/\/{2,}/g, "/");
  return /\/\.\.?(\/|$)|[\\\0]/.test(path) ? undefined : { path, query: query ? encode(query, encodeQueryText) : "" };
}

/** Where a redirect leads, or undefined if the request's text would pick the site. */
export function locationOf(target: string, subject: string, match: Match, contextPath: string): string | undefined {
  const isUrl = !subject.startsWith("/") && subject !== "";
  // Groups that follow a whole host name, as in `https://new.test$1`, belong to the path.
  const origin = ORIGIN.exec(target)?.[0].replace(/(?<=[^/.:$-])(?<!\$\d)(\$\d)+$/, "");
  if (origin === undefined || (isUrl && /(\/|\$\d)$/.test(origin))) {
    const url = encodeUrl(replace(target, subject, [match]));
    if (isUrl && /^https?:\/\//i.test(url)) return url.replace(/^(\w+:\/\/)%5B([\da-f:]+)%5D/, "$1[$2]");
    return `/${encodePath(contextPath)}/${url}`.replace(/^[^?#]*/, (path) => path.replace(/\/{2,}/g, "/"));
  }
  const site = encodeUrl(expand(origin, match));
  if (origin.includes("$") && !PLAIN_ORIGIN.test(site)) return undefined;
  const tail = { text: subject.slice(endOf(match)), isLiteral: false };
  const rest = encodeUrl([...expand(target.slice(origin.length), match), tail]);
  return /^([/?#]|$)/.test(rest) ? site + rest : `${site}/${rest}`;
}

export function encodePath(text: string): string {
  return encodeURI(text.toWellFormed()).replace(/[?#;]/g, encodeURIComponent);
}

export function endOf(match: Match): number {
  return match.index + (match.groups[0] ?? "").length;
}

function replace(target: string, subject: string, matches: readonly Match[]): Piece[] {
  const pieces: Piece[] = [];
  let offset = 0;
  for (const match of matches) {
    pieces.push({ text: subject.slice(offset, match.index), isLiteral: false }, ...expand(target, match));
    offset = endOf(match);
  }
  return [...pieces, { text: subject.slice(offset), isLiteral: false }];
}

/** As in Java, `$1` is a group and a backslash makes the next character plain. */
function expand(target: string, match: Match): Piece[] {
  return target.split(/(\$\d|\\.)/).map((text, index) => {
    if (index % 2 === 0) return { text, isLiteral: true };
    const isLiteral = text.startsWith("\\");
    return { text: isLiteral ? text.slice(1) : (match.groups[Number(text[1])] ?? ""), isLiteral };
  });
}

function splitAtQuery(pieces: readonly Piece[]): [path: readonly Piece[], query?: readonly Piece[]] {
  const index = pieces.findIndex(({ text, isLiteral }) => isLiteral && text.includes("?"));
  const text = pieces[index]?.text;
  if (text === undefined) return [pieces];
  const mark = text.indexOf("?");
  return [
    [...pieces.slice(0, index), { text: text.slice(0, mark), isLiteral: true }],
    [{ text: text.slice(mark + 1), isLiteral: true }, ...pieces.slice(index + 1)],
  ];
}

function encodeUrl(pieces: readonly Piece[]): string {
  const [path, query] = splitAtQuery(pieces);
  return encode(path, encodePath) + (query ? `?${encode(query, encodeQueryText)}` : "");
}

function encode(pieces: readonly Piece[], encodeData: (text: string) => string): string {
  return pieces.map(({ text, isLiteral }) => (isLiteral ? encodeUnsafe(text) : encodeData(text))).join("");
}

/** Encodes only what may not stand in a URL, in text that is a URL already. */
export function encodeUnsafe(text: string): string {
  return text.toWellFormed().replace(/[^!-~]+|["<>\\]/g, encodeURIComponent);
}

function encodeQueryText(text: string): string {
  return encodeURIComponent(text.toWellFormed()).replaceAll("%2F", "/");
}

function decodeLeniently(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());
}
