import type { Log } from "../log.ts";
import { formatLocation } from "../problem.ts";
import { didYouMean } from "../suggest.ts";
import type { VolumeLocator } from "../volume/volume.ts";
import type { Assembly } from "./assembly.ts";
import { type AssemblyIdentity, bareIdentity, identityOf, NO_ACCOUNT } from "./identity.ts";
import { describeImport, type Import } from "./imports.ts";
import type { Registry } from "./registry.ts";

export interface MonitorServices {
  readonly log: Log;
  /** Asks a script, in the sandbox of the account that owns it. Anything but a clear allow is false. */
  runScript(
    owner: string | undefined,
    volume: VolumeLocator,
    script: string,
    question: { account: string; assembly: AssemblyIdentity; imported: AssemblyIdentity },
  ): Promise<boolean>;
}

export interface Resolution {
  readonly wanted: Import;
  readonly chosen: Assembly | undefined;
  /** Why that build was chosen, or why none was. */
  readonly reason: string;
}

/** Verdicts last as long as the loaded assembly does, so a reload asks and logs nothing twice. */
const verdicts = new WeakMap<Assembly, Map<string, Promise<boolean>>>();

/** Chooses the build for an import: the best candidate whose monitor allows it. */
export class Resolver {
  /** All of an assembly's applications ask for its imports. */
  readonly #resolutions = new WeakMap<Import, Map<string, Promise<Resolution>>>();

  constructor(
    readonly registry: Registry,
    private readonly monitors: MonitorServices,
  ) {}

  /** Without an `importer`, the account wants to mount the assembly, which no monitor denies to its owner. */
  resolve(wanted: Import, account: string, importer?: Assembly): Promise<Resolution> {
    if (!importer) return this.#resolve(wanted, account);
    return this.#resolutions
      .getOrInsertComputed(wanted, () => new Map())
      .getOrInsertComputed(`${account}/${importer.path}`, () => this.#resolve(wanted, account, importer));
  }

  async #resolve(wanted: Import, account: string, importer?: Assembly): Promise<Resolution> {
    const candidates = this.registry.candidates(wanted, account, importer);
    const denials: string[] = [];
    for (const chosen of candidates) {
      if (importer?.bundled.includes(chosen)) return { wanted, chosen, reason: `carried in ${identityOf(importer)}` };
      if ((!importer && chosen.owner === account) || (await this.#allows(chosen, account, importer ?? chosen))) {
        return { wanted, chosen, reason: [this.#whyChosen(chosen, candidates), ...denials].join("; ") };
      }
      const monitor = formatLocation(chosen.monitor?.at ?? chosen.at);
      denials.push(`the monitor of ${identityOf(chosen)} (${monitor}) denies it to the account ${account}`);
    }
    const cause = denials.length > 0 ? denials.join("; ") : this.#whyNone(wanted, account);
    return { wanted, chosen: undefined, reason: `Cannot resolve ${describeImport(wanted)}: ${cause}` };
  }

  #whyChosen(chosen: Assembly, candidates: readonly Assembly[]): string {
    if (chosen === this.registry.builtIn) return "built in, since no installed build can be used";
    const installed = candidates.filter((it) => it !== this.registry.builtIn);
    const builds = installed.map(({ build, owner }) => `${build} (${owner === undefined ? "shared" : `in ${owner}`})`);
    return installed.length === 1 ? `the only matching build: ${builds[0]}` : `best of the builds ${builds.join(", ")}`;
  }

  #whyNone({ basename }: Import, account: string): string {
    const builds = this.registry.buildsOf(basename, account);
    const listed = builds.map((it) => `build ${it.build} (interface ${it.interface})`).join(", ");
    if (builds.length > 0) return `the account ${account} has only ${listed}. Install a match, or change the versions`;
    const suggestion = didYouMean(basename, this.registry.basenamesFor(account));
    const home = account === NO_ACCOUNT ? "" : ` or homes/${account}/`;
    return `it is not in assemblies/${home}. Install it there.${suggestion}`.replace(/\.$/, "");
  }

  async #allows(imported: Assembly, account: string, importer: Assembly): Promise<boolean> {
    const { monitor } = imported;
    if (monitor === undefined) return true;
    if (monitor.kind === "unknown") return false;
    if (monitor.kind === "list") {
      return monitor.rules.find((rule) => rule.account === account || rule.account === "*")?.allows ?? false;
    }
    const known = verdicts.get(imported) ?? new Map<string, Promise<boolean>>();
    const key = `${account}/${identityOf(importer)}`;
    const verdict = known.get(key) ?? this.#ask(imported, account, importer);
    verdicts.set(imported, known.set(key, verdict));
    // A denial may be a passing failure of the script, so the next load asks again.
    if (!(await verdict)) known.delete(key);
    return await verdict;
  }

  async #ask(imported: Assembly, account: string, importer: Assembly): Promise<boolean> {
    const { monitor, owner, volume } = imported;
    if (monitor?.kind === "script") {
      const question = { account, assembly: bareIdentity(importer), imported: bareIdentity(imported) };
      return await this.monitors.runScript(owner, volume.locator, monitor.script, question);
    }
    const use = `${identityOf(importer)} of the account ${account}`;
    this.monitors.log("INFO", `The monitor of ${identityOf(imported)} allows its use by ${use}`);
    return true;
  }
}
