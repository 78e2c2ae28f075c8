import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { type Assembly, openAssembly } from "../assembly/assembly.ts";
import { checkedAccount, NO_ACCOUNT } from "../assembly/identity.ts";
import { CopalError, type Problems } from "../problem.ts";
import { onlyRootOf, Viewer } from "../release/view.ts";
import { readConfiguration, type SiteOptions } from "./site-options.ts";

const PLACE_IN_ROOT = /^(.*?)\/(?:homes\/([^/]+)(?:\/assemblies)?|assemblies)\/[^/]+$/;

/** An assembly that someone is working on, and the resource root that has its imports. */
export interface Source extends AsyncDisposable {
  readonly viewer: Viewer;
  readonly isRootNamed: boolean;
  /** Reads the assembly as it is now. */
  open(problems: Problems): Promise<Assembly>;
}

/** Unless the options say otherwise, a folder inside a resource root belongs to that root, and to the home it is in. */
export async function openSource(folder: string, options: SiteOptions & { account?: string }): Promise<Source> {
  const path = resolve(folder);
  const [, around, home] = PLACE_IN_ROOT.exec(path) ?? [];
  const isRootNamed = options.root !== undefined || options.conf !== undefined;
  const configuration = readConfiguration(isRootNamed ? options : { ...options, root: around });
  const root = onlyRootOf(configuration);
  if (isRootNamed && !existsSync(root)) throw new CopalError("The resource root does not exist", { file: root });
  const isOwnHome = home !== undefined && existsSync(join(root, "homes", home));
  const account = options.account === undefined ? (isOwnHome ? home : NO_ACCOUNT) : checkedAccount(options.account);
  const opened = new AsyncDisposableStack();
  return {
    viewer: opened.use(new Viewer(root, configuration)),
    isRootNamed,
    async open(problems) {
      const assembly = await openAssembly(path, account, configuration.limits, problems);
      return opened.adopt(assembly, ({ volume }) => volume.close());
    },
    [Symbol.asyncDispose]: () => opened.disposeAsync(),
  };
}
