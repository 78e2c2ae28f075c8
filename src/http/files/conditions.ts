/** Whether an If-None-Match header names the tag. Weak tags count. */
export function noneMatchHits(header: string, etag: string): boolean {
  return header === etag || tagsOf(header).some((tag) => tag === "*" || tag.replace(/^W\//, "") === etag);
}

/** Whether an If-Match header names the tag. Weak tags do not count. */
export function matchHolds(header: string, etag: string): boolean {
  return tagsOf(header).some((tag) => tag === "*" || tag === etag);
}

function tagsOf(header: string): string[] {
  return header.split(",").map((tag) => tag.trim());
}

/** Whether an Accept-Encoding header takes gzip, and does not rank the plain bytes above it. */
export function acceptsGzip(header: string | null): boolean {
  if (header === null) return false;
  if (header === "gzip" || (header.startsWith("gzip,") && !header.includes(";"))) return true;
  const weights = new Map(
    header.split(",").map((item) => {
      const [coding = "", weight = "q=1"] = item.toLowerCase().replace(/\s/g, "").split(";");
      return [coding, Number(weight.slice(2))];
    }),
  );
  const gzip = weights.get("gzip") ?? weights.get("x-gzip") ?? weights.get("*") ?? 0;
  return gzip > 0 && gzip >= (weights.get("identity") ?? 0);
}
