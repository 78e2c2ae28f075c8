import { posix } from "node:path";
import { encodePath } from "../application/url-encoding.ts";

const URL_ATTRIBUTES = ["href", "src", "action", "poster", "data"];

/** Gives the published file that a URL stands for, as a path from the output folder, or nothing to leave the link alone. */
export type Resolve = (url: URL, attribute: string) => string | undefined;

/** The way from one published file to another. With a `prefix`, it does not depend on where it starts. */
export function linkBetween(from: string, to: string, prefix: string | undefined): string {
  return prefix === undefined ? encodePath(posix.relative(posix.dirname(from), to)) : prefix + encodePath(to);
}

/** Points a document's links at published files. `base` is the URL that it was rendered for, and `file` where it goes. */
export function relink(html: string, base: URL, file: string, prefix: string | undefined, resolve: Resolve): string {
  const published = new URL(encodePath(file), base);
  const rewritten = (link: string, attribute: string): string => {
    const url = /^\s*(#|$)/.test(link) ? null : URL.parse(link.replace(/&(amp|#0*38);/g, "&"), base.href);
    const target = url?.origin === base.origin ? resolve(url, attribute) : undefined;
    if (!url || target === undefined) return link;
    const isRight = !/^\s*(\/|\w+:)/.test(link) && URL.parse(link, published.href)?.pathname === encodePath(target);
    return isRight ? link : linkBetween(file, target, prefix) + url.hash.replaceAll("&", "&amp;");
  };
  const inSourceSet = (list: string): string =>
    list.replace(/(?<=^\s*|,\s+)[^\s,]\S*?(?=,?(\s|$))/g, (link) => rewritten(link, "src"));
  return new HTMLRewriter()
    .on("*", {
      element(element) {
        for (const [name, value] of [...element.attributes]) {
          const isLink = URL_ATTRIBUTES.includes(name) && element.tagName !== "base";
          const changed = isLink ? rewritten(value, name) : name === "srcset" ? inSourceSet(value) : value;
          if (changed !== value) element.setAttribute(name, changed);
        }
      },
    })
    .transform(html);
}

/** A static server cannot redirect, but a page can. */
export function redirectingPage(location: string): string {
  const link = Bun.escapeHTML(location);
  return `<!doctype html>\n<meta charset="utf-8"><meta http-equiv="refresh" content="0; url=${link}"><title>Moved</title>\n<a href="${link}">Moved</a>\n`;
}

/** A static server names no charset, so the page has to. */
export function withCharset(html: string): string {
  if (/^[\0-\x7f]*$/.test(html) || /<meta[^>]+charset\s*=\s*["']?utf-?8/i.test(html)) return html;
  return html.replace(/^(.*?<head(\s[^>]*)?>|.*?<html(\s[^>]*)?>|\s*<!doctype[^>]*>|)/is, '$1<meta charset="utf-8">');
}
