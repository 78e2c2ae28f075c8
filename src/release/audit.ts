import { identityOf } from "../assembly/identity.ts";
import type { LinkedApplication } from "../assembly/link.ts";
import type { Resolver } from "../assembly/resolver.ts";
import { ANY_VERSION, formatRange } from "../assembly/versions.ts";
import type { Finding } from "./releases.ts";

/** Where an application runs ahead of what it names, and where it could move on. */
export async function auditApplication(application: LinkedApplication, resolver: Resolver): Promise<Finding[]> {
  const { account, assembly, name } = application;
  const findings: Finding[] = [];
  for (const { wanted, chosen } of application.resolutions) {
    if (!chosen || chosen === assembly) continue;
    const named = formatRange(wanted.builds);
    const running = { interface: chosen.interface, build: chosen.build };
    const common = {
      account,
      assembly: identityOf(assembly),
      application: name,
      import: wanted.basename,
      named,
      running,
      ...wanted.at,
    };

    const isAhead = wanted.builds.some(
      ([lowest, highest]) => highest === Infinity && chosen.build > Math.max(lowest, 1),
    );
    const isNamed = wanted.builds.some(
      ([lowest, highest]) => highest !== Infinity && lowest <= chosen.build && chosen.build <= highest,
    );
    // The built-in library moves with copal itself, and asking for any build of it is the usual thing.
    if (isAhead && !isNamed && !(named === "*" && chosen === resolver.registry.builtIn)) {
      const names = named === "*" ? "names no build" : `names build ${named}`;
      findings.push({
        kind: "later-build",
        ...common,
        message: `It ${names} of ${wanted.basename}, and runs on build ${chosen.build}`,
      });
    }

    const levels = resolver.registry.buildsOf(wanted.basename, account).map((build) => build.interface);
    for (const level of [...new Set(levels)].filter((it) => it > chosen.interface).sort((a, b) => b - a)) {
      const { chosen: newer } = await resolver.resolve(
        { ...wanted, interfaces: [[[level, level]]], builds: ANY_VERSION },
        account,
        assembly,
      );
      if (!newer) continue;
      const message = `It runs on interface ${chosen.interface} of ${wanted.basename}, and needs testing with interface ${level} (build ${newer.build})`;
      findings.push({
        kind: "newer-interface",
        ...common,
        available: { interface: level, build: newer.build },
        message,
      });
      break;
    }
  }
  return findings;
}
