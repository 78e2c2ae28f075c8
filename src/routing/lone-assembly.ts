import { type Assembly, applicationNames } from "../assembly/assembly.ts";
import { MANIFEST } from "../assembly/manifest.ts";
import { ANY_VERSION } from "../assembly/versions.ts";
import type { Limits } from "../limits.ts";
import { statOf } from "../volume/stamp.ts";
import { type RootFiles, rootInVolume } from "./root-files.ts";
import type { Sources } from "./sources.ts";
import { type Mapping, WEB_APPS } from "./web-apps.ts";

const ACCOUNT = "local";
const HOME = `homes/${ACCOUNT}`;
const LISTINGS: Readonly<Record<string, string>> = { homes: ACCOUNT, [`${HOME}/assemblies`]: "assembly" };

/** A resource root as it is. One that is itself an assembly becomes a root with one home, which holds that alone. */
export function allowingLoneAssembly(files: RootFiles, sources: Sources, limits: Limits): RootFiles {
  const isLone = statOf(files.describe(""))?.isFile() || (files.exists(MANIFEST) && !files.exists("homes"));
  if (!isLone) return files;
  return {
    ...files,
    entries(directory) {
      const name = LISTINGS[directory];
      return name === undefined ? [] : [{ name, isFolder: true }];
    },
    assembly: (_name, owner) => files.assembly("", owner),
    async mappings(name) {
      const assembly = name === `${HOME}/${WEB_APPS}` ? await files.assembly("", ACCOUNT) : undefined;
      if (!assembly) return undefined;
      for (const each of [WEB_APPS, "apps"]) sources.watch(files.describe(each));
      const written = await rootInVolume(assembly.volume, limits, sources.problems).mappings(WEB_APPS);
      const itself = { basename: assembly.basename, interfaces: [ANY_VERSION], builds: ANY_VERSION, at: assembly.at };
      return (written ?? byName(assembly)).map((mapping) => ({ ...mapping, assembly: [itself], home: ACCOUNT }));
    },
  };
}

/** Without a mapping file, each application is served under its own name. */
function byName(assembly: Assembly): Omit<Mapping, "assembly" | "home">[] {
  const flags = { isSecure: false, isSandbox: false, at: assembly.at };
  return applicationNames(assembly).map((application) => ({ uri: `/${application}`, application, ...flags }));
}
