import type { ApplicationRequest } from "../exchange.ts";

/**
 * Whether another site may have made the browser send a request.
 * `hasSessionID` says that it holds its own session's id, which another site cannot know.
 */
export function isForeign(
  { headers, origin }: Pick<ApplicationRequest, "headers" | "origin">,
  hasSessionID: boolean,
): boolean {
  const site = headers["sec-fetch-site"];
  if (site !== undefined) return site !== "same-origin" && site !== "none";
  const source = headers.origin ?? headers.referer;
  // Only hosts are compared, since a proxy in front may have ended TLS.
  if (source !== undefined) return URL.parse(source)?.host !== URL.parse(origin)?.host;
  // Over plain HTTP a browser sends no Sec-Fetch-Site, and a page can hide its Referer. Other clients lack this header.
  return headers["upgrade-insecure-requests"] !== undefined && !hasSessionID;
}
