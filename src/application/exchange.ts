import type { AssemblyIdentity } from "../assembly/identity.ts";
import type { PlaceLocator } from "../assembly/search-path.ts";

/** A mounted application, as plain data that can cross to an engine process. */
export interface ApplicationSpec {
  /** Names the mount, the same across deploys, restarts and nodes. Sessions belong to it. */
  readonly id: string;
  /** Differs whenever anything below does, or any file that it names. */
  readonly revision: string;
  readonly account: string;
  /** The directory below `apps/`. */
  readonly name: string;
  readonly assembly: AssemblyIdentity;
  /** The builds on the search path, in order. */
  readonly imports: readonly AssemblyIdentity[];
  readonly places: readonly PlaceLocator[];
  /** The entries of the account's own web-apps.xml, for the resource manager. */
  readonly mappings: readonly MappingSummary[];
  /** The account's context.xml, if it has one. */
  readonly contextFile: string | undefined;
}

export interface MappingSummary {
  readonly uri: string;
  readonly application: string;
  /** These three are as the entry asks for them: "" for any. */
  readonly basename: string;
  readonly interface: string;
  readonly build: string;
}

export interface ApplicationRequest {
  readonly method: string;
  /** As the client sees it, such as `https://shop.test:8443`. */
  readonly origin: string;
  /** Where the client found the mount, decoded: `/shop`, `/~acme/shop`, or "" at the root. */
  readonly mountPath: string;
  /** The rest of the path, decoded: "" or starting with `/`. */
  readonly pathInfo: string;
  /** As sent, without the `?`. */
  readonly query: string;
  /** Names are in lower case. */
  readonly headers: Readonly<Record<string, string>>;
  readonly body: Uint8Array | undefined;
  readonly clientAddress: string;
  /** Who signed in, on a mount with a role constraint. */
  readonly user: { readonly name: string; readonly roles: readonly string[] } | undefined;
}

export interface ApplicationResponse {
  readonly status: number;
  readonly headers: readonly [name: string, value: string][];
  readonly body: string | Uint8Array;
  /** What went wrong, for the private log. The body shows only the id, unless under `--dev`. */
  readonly failure?: { readonly id: string; readonly detail: string };
}
