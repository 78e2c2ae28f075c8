import { parseAuthority } from "../config/host-name.ts";
import { node } from "../node-modules.ts";

export interface Client {
  readonly url: string;
  readonly address: string;
}

/**
 * The URL and address of the client behind a trusted proxy. Each proxy adds to the end of a list,
 * so lists are read from the end, and no further than the first address that is not a proxy's.
 */
export function forwardedClient(peer: Client, headers: Headers, isTrusted: (address: string) => boolean): Client {
  const { addresses, scheme, host } = headers.has("x-forwarded-for") ? legacyClaims(headers) : standardClaims(headers);
  let { address } = peer;
  for (const hop of addresses.toReversed().map(bareAddress)) {
    if (!isTrusted(address) || !node.net.isIP(hop)) break;
    address = hop;
  }
  const url = peer.url.replace(/^(https?):\/\/([^/]*)/, (_, ownScheme: string, ownHost: string) => {
    const claimed = scheme?.toLowerCase();
    return `${claimed === "http" || claimed === "https" ? claimed : ownScheme}://${host && parseAuthority(host) ? host : ownHost}`;
  });
  return { url, address };
}

interface Claims {
  readonly addresses: readonly string[];
  readonly scheme: string | undefined;
  readonly host: string | undefined;
}

function legacyClaims(headers: Headers): Claims {
  const list = (name: string): string[] => (headers.get(name) ?? "").split(",").flatMap((it) => it.trim() || []);
  return {
    addresses: list("x-forwarded-for"),
    scheme: list("x-forwarded-proto").at(-1),
    host: list("x-forwarded-host").at(-1),
  };
}

/** RFC 7239. A proxy that sets X-Forwarded-For passes this header on unchecked, so it counts only without that. */
function standardClaims(headers: Headers): Claims {
  const hops = headers.get("forwarded")?.split(",") ?? [];
  const parameter = (name: string, hop = ""): string | undefined =>
    new RegExp(`(?:^|;)\\s*${name}="?([^";]*)`, "i").exec(hop)?.[1]?.trim();
  const legacy = legacyClaims(headers);
  return {
    addresses: hops.map((hop) => parameter("for", hop) ?? ""),
    scheme: legacy.scheme ?? parameter("proto", hops.at(-1)),
    host: legacy.host ?? parameter("host", hops.at(-1)),
  };
}

/** Without brackets, a port, or the prefix under which IPv6 sockets show IPv4 addresses. */
function bareAddress(text: string): string {
  return text.replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, "$1$2").replace(/^::ffff:(?=\d+\.)/i, "");
}
