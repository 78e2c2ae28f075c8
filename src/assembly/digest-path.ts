const RESOURCES = "resources/";
const DIGEST_LENGTH = 32;
const DIGEST_PATH = /^(.*)\.([0-9a-f]{32})(\.[^./]*)?$/s;

/** 128 bits of SHA-256: only someone who has the content can form its URL. */
export function digestOf(bytes: Uint8Array): string {
  return Bun.SHA256.hash(bytes, "hex").slice(0, DIGEST_LENGTH);
}

export async function digestOfChunks(chunks: AsyncIterable<Uint8Array>): Promise<string> {
  const hash = new Bun.SHA256();
  for await (const chunk of chunks) hash.update(chunk);
  return hash.digest("hex").slice(0, DIGEST_LENGTH);
}

/**
 * The path below a mount, not yet percent-encoded, at which `getInclude` hands out a file:
 * `resources/css/site.css` becomes `/css/site.<digest>.css`. It stays in its public folder,
 * so a stylesheet's relative links to fonts and images keep working.
 */
export function digestPath(name: string, digest: string): string {
  const path = name.startsWith(RESOURCES) ? name.slice(RESOURCES.length) : name;
  return `/${path.replace(/(\.[^./]*)?$/, (extension) => `.${digest}${extension}`)}`;
}

/** The names that a digest path may stand for. The digest tells which. */
export function parseDigestPath(path: string): { digest: string; names: string[] } | undefined {
  const [, stem, digest, extension = ""] = DIGEST_PATH.exec(path.slice(1)) ?? [];
  if (stem === undefined || digest === undefined) return undefined;
  return { digest, names: [RESOURCES + stem + extension, stem + extension] };
}
