import type { Limits } from "../limits.ts";
import type { Location, Problem } from "../problem.ts";
import type { WebAppDeclaration } from "./web-app.ts";

/** What a host mapping file means, with defaults applied and every path absolute. */
/** Where a resource root's `SECURE` applications are served. With no host, it is the one that was asked for. */
export interface SecureOrigin {
  readonly contextFile: string;
  readonly host: string | undefined;
  readonly port: number;
}

export interface Configuration {
  readonly listeners: readonly Listener[];
  /** In the order in which they win a tie. */
  readonly hosts: readonly HostConfig[];
  readonly regexpHosts: readonly RegexpHost[];
  /** Rules of the cluster, tested on `scheme://host/path` before a host's own. */
  readonly rules: readonly RewriteRule[];
  readonly limits: Limits;
  readonly admin: { readonly port?: number; readonly address?: string };
  readonly stateDirectory: string | undefined;
  /** The number of front processes, if the file sets it. */
  readonly workers: number | undefined;
  /** Addresses and CIDR blocks whose forwarded headers are believed. */
  readonly trustedProxies: readonly string[];
  /** In milliseconds. */
  readonly shutdown: { readonly delay: number; readonly deadline: number };
  readonly databases: readonly DatabaseGrant[];
  readonly outbound: readonly OutboundGrant[];
  readonly secureOrigins: readonly SecureOrigin[];
  /** The configuration's own files, which no document root may expose. */
  readonly files: readonly string[];
  /** Every file and directory that was read, listed or looked for. A change to one calls for a reload. */
  readonly watched: readonly string[];
  /** Whether a file that it needs was missing or malformed, so that this is not the whole of what was meant. */
  readonly isPartial: boolean;
  readonly problems: readonly Problem[];
}

export interface Listener {
  readonly port: number;
  readonly address: string | undefined;
  /** Empty for plain HTTP. The first is the default; the others are chosen by the names in them. */
  readonly certificates: readonly { readonly certificateFile: string; readonly keyFile: string }[];
  readonly http2: boolean;
}

export interface HostConfig {
  /** As written. */
  readonly id: string;
  readonly aliases: readonly string[];
  /** The id, host name and aliases as look-up keys: `name`, `name:port`, `:port`, `*.name`, or "" for the default. */
  readonly keys: readonly string[];
  /** Anchored, and without case. */
  readonly aliasPatterns: readonly RegExp[];
  readonly resourceRoot: ResourceRootConfig | undefined;
  readonly webApps: readonly WebAppConfig[];
  readonly rules: readonly RewriteRule[];
  readonly errorPages: readonly ErrorPage[];
  readonly accessLog: AccessLogConfig | undefined;
  /** Why the host refuses all requests: a guard that we cannot honour. */
  readonly closed: string | undefined;
  readonly at: Location;
}

export interface RegexpHost {
  readonly regexp: string;
  /** As written, for listings. */
  readonly id: string;
  readonly aliases: readonly string[];
  readonly webAppIds: readonly string[];
  /** The resource root, if it is the same for every name. It is loaded and checked ahead of any request. */
  readonly sharedRoot: ResourceRootConfig | undefined;
  readonly at: Location;
  /** The host for a normalised `name` or `name:port`, if it matches and its root directory exists. */
  instantiate(name: string): Pick<Configuration, "watched" | "problems"> & { readonly host: HostConfig | undefined };
}

export interface ResourceRootConfig {
  readonly path: string;
  /** Set when it lies in the web-app's own archive or folder. `path` is then a name in that volume, "" for its root. */
  readonly inside?: true;
  readonly mode: "self-hosted" | "hosted";
  readonly directSearch: boolean;
  readonly assemblyMappings: boolean;
  /** A global mapping file to use in place of `homes/web-apps.xml`. */
  readonly webAppsFile: string | undefined;
  /** Serve this account's URIs alone, unprefixed. */
  readonly account: string | undefined;
}

export interface WebAppConfig {
  /** `/`, or a path with a leading slash and no trailing one. */
  readonly id: string;
  /** The folder or archive of its documents. Absent when the file declares no document root. */
  readonly root: string | undefined;
  /** Whose engine runs its script servlets, and whose users sign in to it. */
  readonly account: string | undefined;
  readonly welcomeFiles: readonly string[];
  readonly errorPages: readonly ErrorPage[];
  /** By extension, without the dot. */
  readonly mimeTypes: ReadonlyMap<string, string>;
  readonly cacheMappings: readonly (UrlPattern & { readonly cacheControl: string })[];
  readonly servletMappings: readonly (UrlPattern & { readonly servlet: ServletConfig })[];
  readonly rules: readonly RewriteRule[];
  readonly constraints: readonly SecurityConstraint[];
  readonly login: LoginConfig | undefined;
  readonly databases: readonly DatabaseGrant[];
  /** Why the web-app refuses all requests: a guard that we cannot honour. */
  readonly closed: string | undefined;
  readonly at: Location;
  /** For `applyDescriptors` alone. */
  declaration?(): WebAppDeclaration;
  /** Differs whenever something changed that only its descriptors can see, such as a variable. */
  readonly surroundings?: string;
}

/** One of a servlet's four patterns (`/exact`, `/prefix/*`, `*.ext`, `/`), or a `url-regexp`. */
export type UrlPattern = { readonly pattern: string } | { readonly regexp: Pattern };

/** A regular expression from a configuration file. */
export interface Pattern {
  readonly source: string;
  /** The first match at or after an offset. */
  exec(
    text: string,
    from?: number,
  ): { readonly index: number; readonly groups: readonly (string | undefined)[] } | null;
}

export type ServletConfig = { readonly name: string; readonly at: Location } & (
  | { readonly kind: "file" }
  | { readonly kind: "dynamide"; readonly resourceRoot: ResourceRootConfig }
  /** Any other class. It runs if the web-app holds a script of that name, and its URLs get 501 if not. */
  | { readonly kind: "class"; readonly className: string; readonly initParams: Readonly<Record<string, string>> }
);

export interface ErrorPage {
  /** Absent for the catch-all. */
  readonly status: number | undefined;
  readonly location: string;
}

export interface SecurityConstraint {
  readonly patterns: readonly UrlPattern[];
  /** Absent for all methods. */
  readonly methods: readonly string[] | undefined;
  /** Absent when no login is needed; empty when nobody is let in; `*` stands for any user. */
  readonly roles: readonly string[] | undefined;
  readonly needsTls: boolean;
  /** Further conditions, such as on the client's address, that must all hold. */
  readonly conditions: readonly Condition[];
  readonly at: Location;
}

export type LoginConfig =
  | { readonly method: "basic"; readonly realm: string }
  | { readonly method: "form"; readonly loginPage: string | undefined; readonly errorPage: string | undefined };

export type RewriteRule = {
  readonly regexp: Pattern | undefined;
  readonly conditions: readonly Condition[];
  readonly at: Location;
} & (
  | { readonly kind: "dispatch"; readonly target: string | undefined; readonly headers: readonly HeaderRule[] }
  | {
      readonly kind: "forward";
      readonly target: string;
      readonly isAbsolute: boolean;
      readonly headers: readonly HeaderRule[];
    }
  | {
      readonly kind: "redirect";
      readonly status: number;
      readonly target: string;
      readonly headers: readonly HeaderRule[];
    }
  | { readonly kind: "refuse"; readonly status: number; readonly headers: readonly HeaderRule[] }
  | {
      readonly kind: "proxy";
      readonly backends: readonly string[];
      readonly target: string | undefined;
      readonly headers: readonly HeaderRule[];
    }
  | { readonly kind: "set-header"; readonly name: string; readonly value: string }
);

export type HeaderRule = Extract<RewriteRule, { kind: "set-header" }>;

export type Condition =
  | { readonly kind: "file-exists" }
  | { readonly kind: "header" | "cookie" | "query-param"; readonly name: string; readonly regexp: Pattern | undefined }
  | { readonly kind: "method"; readonly method: string }
  | { readonly kind: "secure" }
  | { readonly kind: "network"; readonly blocks: readonly string[] }
  | { readonly kind: "not"; readonly condition: Condition }
  | { readonly kind: "and" | "or"; readonly conditions: readonly Condition[] };

export interface AccessLogConfig {
  /** A file, or `stdout`. */
  readonly path: string;
  /** Resin's format codes, or `json`. */
  readonly format: string;
}

/** A database that the operator lets scripts use. */
export interface DatabaseGrant {
  /** The `jndi-name`, such as `jdbc/orders`. */
  readonly name: string;
  /** A JDBC or ordinary URL. */
  readonly url: string;
  readonly user: string | undefined;
  readonly password: string | undefined;
  /** Empty for one declared in a web-app, which is that web-app's alone. */
  readonly accounts: readonly string[];
  readonly at: Location;
}

/** Hosts that an account's script servlets may `fetch` from. */
export interface OutboundGrant {
  /** `name`, `name:port` or `*.name`. */
  readonly hosts: readonly string[];
  /** `*` stands for every account. */
  readonly accounts: readonly string[];
}
