import type { Authority } from "../config/host-name.ts";
import type { SecureOrigin } from "../config/types.ts";
import type { Volume, VolumeFile } from "../volume/volume.ts";
import { FOLDER_TRUST, type LookupCache } from "./lookup-cache.ts";
import type { RewriteContext } from "./rewrite-conditions.ts";
import { encodePath, encodeUnsafe } from "./rewrite-target.ts";
import type { Found, Step } from "./target.ts";

/** What routing may know of a request. */
export interface RouteRequest {
  readonly isSecure: boolean;
  readonly authority: Authority;
  /** Decoded, with no empty, `.` or `..` segment. */
  readonly path: string;
  /** As sent, without the `?`. */
  readonly query: string;
  readonly method: string;
  readonly clientAddress: string;
  header(name: string): string | null | undefined;
}

/** What a name turned out to be. */
export type Lookup = VolumeFile | "directory" | "nothing";

export interface RoutingSettings {
  readonly lookups: LookupCache<Lookup>;
  /** Folders are read afresh for each request. */
  readonly dev: boolean;
  /** Where to send a visitor who needs TLS. */
  readonly securePort: number;
  readonly secureOrigins: readonly SecureOrigin[];
}

const scopeIds = new WeakMap<object, number>();
let lastScopeId = 0;

/** The routing of one request. It notes what the answer depends on, and so how long that may be reused. */
export class Inquiry {
  /** Milliseconds for which the same URL is sure to get the same answer. */
  life = Infinity;
  /** Rules may replace it. */
  query: string;

  constructor(
    readonly request: RouteRequest,
    private readonly settings: RoutingSettings,
    readonly trace?: (step: Step) => void,
  ) {
    this.query = request.query;
  }

  /** Notes that the answer depends on something that may change at any time. */
  markFleeting(): void {
    this.life = Math.min(this.life, this.settings.dev ? 0 : FOLDER_TRUST);
  }

  /** Looks a name up in `scope`, which reads from `volumes`, unless the cache knows the answer. */
  look(scope: object, volumes: readonly { volume: Volume }[], name: string, find: () => Lookup): Lookup {
    const { lookups, dev } = this.settings;
    const readsFolder = volumes.some(({ volume }) => volume.locator.kind === "directory");
    if (readsFolder) this.markFleeting();
    if (!scopeIds.has(scope)) scopeIds.set(scope, ++lastScopeId);
    const key = `${scopeIds.get(scope)}/${name}`;
    const known = this.trace ? undefined : lookups.get(key);
    if (known) return known;
    const found = find();
    lookups.set(key, found, found !== "nothing", readsFolder ? (dev ? 0 : FOLDER_TRUST) : Infinity);
    return found;
  }

  /** For rules and constraints. Asking about anything but the URL makes the answer this request's alone. */
  context(contextPath: string | undefined, fileExists: (path: string) => boolean): RewriteContext {
    const { request } = this;
    const personal = <Value>(value: Value): Value => {
      this.life = 0;
      return value;
    };
    return {
      contextPath,
      fileExists,
      query: this.query,
      isSecure: request.isSecure,
      header: (name) => personal(request.header(name)),
      get method(): string {
        return personal(request.method);
      },
      get clientAddress(): string {
        return personal(request.clientAddress);
      },
    };
  }

  /** Adds the slash to the path that the client sent, which a rule may since have replaced. */
  slashRedirect(): Found {
    const { path } = this.request;
    if (path.endsWith("/")) return { target: { kind: "error", status: 404, reason: "A rule leads to a folder" } };
    return { target: { kind: "redirect", status: 301, location: this.#withQuery(`${path}/`) } };
  }

  /** `contextFile` is that of the resource root, which may name the origin. */
  secureRedirect(contextFile?: string): Found {
    const { securePort, secureOrigins } = this.settings;
    const named = secureOrigins.find((each) => each.contextFile === contextFile);
    const port = named?.port ?? securePort;
    const origin = `https://${named?.host ?? this.request.authority.name}${port === 443 ? "" : `:${port}`}`;
    return { target: { kind: "redirect", status: 302, location: origin + this.#withQuery(this.request.path) } };
  }

  #withQuery(path: string): string {
    const { query } = this.request;
    return encodePath(path) + (query && `?${encodeUnsafe(query)}`);
  }
}
