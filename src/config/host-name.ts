export interface Authority {
  /** Lower-case ASCII with no trailing dot, or a canonical IPv6 address in brackets. */
  readonly name: string;
  readonly port: number | undefined;
}

const AUTHORITY = /^(\[[\da-f:.]+\]|[^\s:/\\?#@%[\]]+)(?::(\d{0,5}))?$/i;
const ASCII_NAME = /^[a-z\d_-]+(?:\.[a-z\d_-]+)*$/;
const LONGEST_NAME = 253;

/** The one normalisation of `name` or `name:port`, for a host's id and for the Host header alike. */
export function parseAuthority(text: string): Authority | undefined {
  const [, written, digits] = AUTHORITY.exec(text) ?? [];
  const name = written && canonicalName(written.toLowerCase());
  const port = digits ? Number(digits) : undefined;
  if (!name || name.length > LONGEST_NAME || (port ?? 0) > 65535) return undefined;
  return { name, port };
}

function canonicalName(written: string): string | undefined {
  if (ASCII_NAME.test(written)) return written;
  const name = URL.parse(`http://${written}`)?.hostname.replace(/\.$/, "");
  return name && (name.startsWith("[") || ASCII_NAME.test(name)) ? name : undefined;
}

/** The look-up key of a host's id or alias: `name`, `name:port`, `:port`, `*.name`, or "" for the default host. */
export function hostKey(written: string): string | undefined {
  const wildcard = written.startsWith("*.") ? "*." : "";
  const rest = written.replace(/^https?:\/\//i, "").replace(/^\*\.?/, "");
  if (!wildcard && /^(:\d{1,5})?$/.test(rest)) return rest && `:${Number(rest.slice(1))}`;
  const authority = parseAuthority(rest);
  return authority && wildcard + authority.name + (authority.port === undefined ? "" : `:${authority.port}`);
}
