import type { ServletConfig } from "../config/types.ts";
import type { Location } from "../problem.ts";
import type { VolumeFile } from "../volume/volume.ts";
import type { Host, Tenant } from "./host.ts";
import type { Mount, MountedApplication } from "./mount.ts";
import type { UriSpace } from "./uri-space.ts";
import type { WebApp } from "./web-app.ts";

export interface FileTarget {
  readonly kind: "file";
  readonly file: VolumeFile;
  readonly contentType: string;
  readonly cacheControl: string | undefined;
}

/** How a path divides between the mount or servlet and what it is asked for. */
interface Division {
  readonly mountPath: string;
  readonly pathInfo: string;
  readonly query: string;
}

export interface ApplicationTarget extends Division {
  readonly kind: "application";
  readonly space: UriSpace;
  readonly mount: Mount;
  readonly application: MountedApplication;
  /** Set if the resource root lies inside a web-app. Its author named its accounts, so those names count for nothing. */
  readonly tenant: Tenant | undefined;
}

export interface ServletTarget extends Division {
  readonly kind: "servlet";
  readonly host: Host;
  readonly webApp: WebApp;
  readonly servlet: Extract<ServletConfig, { kind: "class" }>;
}

/** What answers a request. */
export type Target =
  | FileTarget
  | ApplicationTarget
  | ServletTarget
  | { readonly kind: "proxy"; readonly backends: readonly string[]; readonly target: string }
  /** Where a web-app's login form, or its sign-out button, is sent. */
  | { readonly kind: "sign-in"; readonly isOut: boolean }
  | { readonly kind: "redirect"; readonly status: number; readonly location: string }
  /** The reason is for `explain` and `--dev`. Visitors see only the status. */
  | { readonly kind: "error"; readonly status: number; readonly reason: string };

/** A target, with the other paths that name the same thing, which guards must also see. */
export interface Found {
  readonly target: Target;
  readonly aliases?: readonly string[];
  /** The account of the mount that it lies under. */
  readonly account?: string;
}

/** One step from a URL to its target, for `explain`. */
export interface Step {
  readonly stage: "host" | "rule" | "web-app" | "servlet" | "mapping" | "assembly" | "import" | "search" | "guard";
  readonly text: string;
  readonly at?: Location;
}

export function failure(status: number, reason: string): Found {
  return { target: { kind: "error", status, reason } };
}
