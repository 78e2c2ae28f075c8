import { inspectApplication } from "../../application/offline/inspect.ts";
import { subjectsIn } from "../../application/offline/subjects.ts";
import { loadCertificates } from "../../http/certificates.ts";
import { allApplications, checkImports, verifyEntries } from "../../routing/check.ts";
import type { Snapshot } from "../../routing/snapshot.ts";
import { defineCommand, JSON_OPTION } from "../command.ts";
import { openSite } from "../open-site.ts";
import { counted, printJson, printProblems, statusFor } from "../output.ts";
import { SITE_OPTIONS } from "../site-options.ts";

export const command = defineCommand({
  operands: [],
  options: { ...SITE_OPTIONS, ...JSON_OPTION },
  examples: ["copal check --root resource-root", "copal check --conf resin.conf --json"],
  async run(options) {
    await using site = await openSite(options);
    const { snapshot } = site;
    await checkDeeply(snapshot);
    const { problems, hosts, roots } = snapshot;
    const assemblies = roots.flatMap(({ registry }) => registry.all).length;
    const mounts = roots.flatMap((root) => root.mounts).length;
    if (options.json) {
      printJson({ hosts: hosts.length, assemblies, mounts, problems });
    } else {
      const count = (severity: string): string =>
        counted(problems.filter((it) => it.severity === severity).length, severity);
      const loaded = [
        counted(hosts.length, "host"),
        counted(assemblies, "assembly", "assemblies"),
        counted(mounts, "mount"),
      ];
      printProblems(problems);
      console.log(`${loaded.join(", ")}: ${count("error")}, ${count("warning")}`);
    }
    return statusFor(problems);
  },
});

/** Looks also at what `serve` reads only when a request needs it. */
async function checkDeeply({ roots, hosts, configuration, sources: { problems } }: Snapshot): Promise<void> {
  for (const root of roots) {
    for (const assembly of root.registry.all) {
      await checkImports(root, assembly, problems);
      await verifyEntries(assembly.volume, problems);
    }
    await allApplications(root);
    for (const subject of await subjectsIn(root))
      problems.add(...(await inspectApplication(subject, configuration.limits)));
  }
  const documents = hosts.flatMap(({ webApps }) => [...webApps.values()].flatMap((webApp) => webApp.documents ?? []));
  for (const volume of new Set(documents)) await verifyEntries(volume, problems);
  for (const listener of configuration.listeners) {
    try {
      loadCertificates(listener);
    } catch (error) {
      problems.caught(error, { file: configuration.files[0] ?? "configuration" });
    }
  }
}
