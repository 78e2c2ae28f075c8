import { join } from "node:path";
import { applyDescriptors, MOST_BYTES_IN_ARCHIVE } from "../config/descriptor.ts";
import { DESCRIPTORS } from "../config/syntax/imports.ts";
import type { ResourceRootConfig, ServletConfig, WebAppConfig } from "../config/types.ts";
import type { Limits } from "../limits.ts";
import { DirectoryVolume } from "../volume/directory.ts";
import { openVolume } from "../volume/open.ts";
import { statOf } from "../volume/stamp.ts";
import type { Volume } from "../volume/volume.ts";
import { readWithinAllowance } from "../xml/allowance.ts";
import { Constraints } from "./constraints.ts";
import type { PrivatePaths } from "./private-paths.ts";
import type { Sources } from "./sources.ts";
import type { UriSpace } from "./uri-space.ts";
import { UrlPatternTable } from "./url-patterns.ts";

/** A web-app with its documents opened and its descriptors applied. */
export interface WebApp {
  readonly config: WebAppConfig;
  /** Its id, but "" for the root. */
  readonly contextPath: string;
  readonly documents: Volume | undefined;
  readonly servlets: UrlPatternTable<WebAppConfig["servletMappings"][number]>;
  readonly caching: UrlPatternTable<WebAppConfig["cacheMappings"][number]>;
  readonly constraints: Constraints;
  /** What each Dynamide servlet serves. */
  readonly spaces: ReadonlyMap<ServletConfig, UriSpace | undefined>;
  /** The servlets whose class the documents hold as a script. `stamp` differs whenever any script does. */
  readonly scripts: ReadonlyMap<ServletConfig, { readonly name: string; readonly stamp: string }>;
}

export interface WebAppServices {
  readonly sources: Sources;
  readonly limits: Limits;
  readonly privatePaths: PrivatePaths;
  loadSpace(config: ResourceRootConfig, documents: Volume | undefined): Promise<UriSpace | undefined>;
}

export async function loadWebApp(declared: WebAppConfig, services: WebAppServices): Promise<WebApp> {
  const { config, documents } = await openDocuments(declared, services);
  const spaces = new Map<ServletConfig, UriSpace | undefined>();
  const scripts = new Map<ServletConfig, { name: string; stamp: string }>();
  for (const servlet of new Set(config.servletMappings.map((mapping) => mapping.servlet))) {
    if (servlet.kind === "dynamide") spaces.set(servlet, await services.loadSpace(servlet.resourceRoot, documents));
    const script = servlet.kind === "class" && documents && findScript(servlet.className, documents, services.sources);
    if (script) scripts.set(servlet, script);
    else if (servlet.kind === "class" && !/^(com\.caucho\.|resin-)/.test(servlet.className)) {
      const cause = `WEB-INF/classes holds no script for ${servlet.className}, and Java servlets are not run`;
      services.sources.problems.warning(servlet.at, `${cause}, so its URLs get 501. Add one, or remove the mapping`);
    }
  }
  return {
    config,
    contextPath: config.id === "/" ? "" : config.id,
    documents,
    servlets: new UrlPatternTable(config.servletMappings),
    caching: new UrlPatternTable(config.cacheMappings),
    constraints: new Constraints(config.constraints),
    spaces,
    scripts,
  };
}

async function openDocuments(
  config: WebAppConfig,
  services: WebAppServices,
): Promise<{ config: WebAppConfig; documents?: Volume }> {
  const { sources, limits, privatePaths } = services;
  const { root } = config;
  if (root === undefined) return { config };
  sources.watch(root);
  const stats = statOf(root);
  if (!stats) {
    sources.problems.error(config.at, `The web-app ${config.id} has no documents: ${root} does not exist`);
    return { config };
  }
  const isFolder = stats.isDirectory();
  privatePaths.addNested(root, isFolder ? join(root, "WEB-INF") : root);
  const documents = isFolder
    ? new DirectoryVolume(root, privatePaths.hiddenFrom(root))
    : await openArchive(root, services);
  const applied =
    documents &&
    (await sources.load({
      kind: `descriptors ${documents.locator.stamp} ${fingerprint(config)}`,
      path: root,
      also: isFolder ? DESCRIPTORS.map((name) => join(root, name)) : [],
      read: (problems) => applyDescriptors(config, documents, limits, problems),
    }));
  // The archive may hold guards, so nothing behind it may answer in its place.
  return applied ? { config: applied, documents } : { config: { ...config, closed: `${root} cannot be read` } };
}

/** An archive whose descriptor is not even XML counts as damaged, so that the last good archive stays. */
function openArchive(path: string, { sources, limits }: WebAppServices): Promise<Volume | undefined> {
  return sources.load({
    kind: "documents",
    path,
    async read(problems) {
      const volume = await openVolume(path, limits, problems);
      const descriptors = DESCRIPTORS.flatMap((name) => volume.file(name) ?? []);
      // One that is larger is refused unread, when the descriptors are applied.
      for (const file of descriptors.filter(({ size }) => size <= MOST_BYTES_IN_ARCHIVE)) {
        try {
          readWithinAllowance(file, { limits, lazy: true });
        } catch (error) {
          problems.caught(error, { file: file.label });
        }
      }
      return volume;
    },
    close: (volume) => volume.close(),
  });
}

function findScript(
  className: string,
  documents: Volume,
  sources: Sources,
): { name: string; stamp: string } | undefined {
  const { kind, stamp } = documents.locator;
  const names = [".ts", ".js"].map((extension) => `WEB-INF/classes/${className.replaceAll(".", "/")}${extension}`);
  if (kind === "directory") for (const name of names) sources.watch(documents.describe(name));
  const name = names.find((it) => documents.file(it));
  if (name === undefined) return undefined;
  return { name, stamp: kind === "directory" ? sources.watchTree(documents.describe("WEB-INF")) : stamp };
}

/** Differs whenever any setting does. */
export function fingerprint(settings: object): string {
  const plain = (_: string, value: unknown): unknown => {
    if (value instanceof Map) return [...value];
    return value instanceof Object && "exec" in value && "source" in value ? value.source : value;
  };
  return Bun.hash(JSON.stringify(settings, plain)).toString(36);
}
