import { identityOf } from "../assembly/identity.ts";
import { describeImport } from "../assembly/imports.ts";
import type { VolumeFile } from "../volume/volume.ts";
import { contentTypeOf } from "./content-type.ts";
import { findByDigest } from "./digest-files.ts";
import { hasDotFile } from "./documents.ts";
import type { Tenant } from "./host.ts";
import type { Inquiry } from "./inquiry.ts";
import type { Mount, MountedApplication } from "./mount.ts";
import { findPublicFile } from "./public-files.ts";
import { type Found, failure, type Step, type Target } from "./target.ts";
import type { UriSpace } from "./uri-space.ts";
import type { MountMatch } from "./uri-table.ts";
import type { WebApp } from "./web-app.ts";

const IMMUTABLE = "public, max-age=31536000, immutable";

/** Where a resource root is served: below `base`, and with the settings of `webApp` if one leads to it. */
export interface Placement {
  readonly space: UriSpace;
  readonly base: string;
  readonly webApp: WebApp | undefined;
  /** Set if the root lies inside the web-app. */
  readonly tenant?: Tenant | undefined;
}

/** What a resource root serves at a path below its placement, or nothing if no mapping matches. */
export async function routeMount(placement: Placement, path: string, inquiry: Inquiry): Promise<Found | undefined> {
  const match = placement.space.match(path);
  if (!match) {
    inquiry.trace?.({ stage: "mapping", text: `No mapping in ${placement.space.root.files.describe("")} matches` });
    return undefined;
  }
  const { mount } = match;
  if (inquiry.trace) for (const step of stepsOf(mount)) inquiry.trace(step);
  const account = placement.tenant ? undefined : mount.account;
  if (!mount.application) return { ...failure(404, mount.reason), account };
  if (mount.mapping.isSecure && !inquiry.request.isSecure) {
    return { ...inquiry.secureRedirect(placement.space.root.files.describe("conf/context.xml")), account };
  }
  const { target, fullPath = match.pathInfo } = await serve(placement, match, mount.application, inquiry);
  return { target, account, aliases: aliasesOf(placement, match, fullPath) };
}

async function serve(
  { space, base, webApp, tenant }: Placement,
  { mount, mountPath, pathInfo }: MountMatch,
  application: MountedApplication,
  inquiry: Inquiry,
): Promise<{ target: Target; fullPath?: string }> {
  const fileTarget = (file: VolumeFile, path: string, cacheControl: string | undefined): Target => ({
    kind: "file",
    file,
    contentType: contentTypeOf(path, webApp?.config.mimeTypes),
    cacheControl,
  });
  const isFrontPage = pathInfo === "" || pathInfo === "/";
  const found = isFrontPage && application.hasPages ? undefined : findPublicFile(application, pathInfo || "/", inquiry);
  if (found === "directory" || (pathInfo === "" && (found || application.isStatic))) return inquiry.slashRedirect();
  if (found) {
    const belowContext = (base + mountPath + found.path).slice(webApp?.contextPath.length);
    const cacheControl = webApp?.caching.match(belowContext)?.entry.cacheControl;
    return { target: fileTarget(found.file, found.path, cacheControl), fullPath: found.path };
  }
  if (application.isStatic || hasDotFile(pathInfo)) return failure(404, `No public file is named ${pathInfo}`);
  const included = await findByDigest(application, space.root.registry, pathInfo, inquiry);
  if (included) return { target: fileTarget(included, pathInfo, IMMUTABLE) };
  const division = { mountPath: base + mountPath, pathInfo, query: inquiry.query };
  return {
    target: { kind: "application", space, mount, application, tenant, ...division },
    fullPath: pathInfo.replace(/\/$/, ""),
  };
}

/**
 * Mounts ignore case, and `/~acme/shop` may be `/shop` as well. Only plainer paths count,
 * so that a rule against `/~` closes the sandboxes and not the sites.
 */
function aliasesOf(
  { space, base }: Placement,
  { mount, prefix, mountPath, pathInfo }: MountMatch,
  fullPath: string,
): string[] {
  const proper = prefix + (mount.mapping.uri === "/" ? "" : mount.mapping.uri);
  const plainer = prefix === "" ? [] : space.pathsOf(mount).filter((path) => path.length < proper.length);
  const starts = new Set([mountPath, ...[proper, ...plainer].flatMap((path) => [path, path.toLowerCase()])]);
  const ends = new Set([pathInfo, fullPath, fullPath || "/"]);
  return [...starts].flatMap((start) => [...ends].map((end) => base + start + end));
}

function stepsOf({ mapping, level, account, application, reason }: Mount): Step[] {
  const source = level === "direct" ? "direct search" : `the ${level} mappings`;
  const text = `${mapping.uri} is the application ${mapping.application} of the account ${account}, by ${source}`;
  const step: Step = { stage: "mapping", text, at: mapping.at };
  if (!application) return [step];
  const { assembly, resolutions } = application;
  const imports = resolutions.map(({ wanted, chosen, reason: why }): Step => {
    const choice = chosen && `${describeImport(wanted)} is ${identityOf(chosen)} in ${chosen.path}: ${why}`;
    return { stage: "import", text: choice ?? why, at: wanted.at };
  });
  return [step, { stage: "assembly", text: `${identityOf(assembly)} in ${assembly.path}: ${reason}` }, ...imports];
}
