import { existsSync } from "node:fs";
import { join } from "node:path";
import { MANIFEST } from "../../assembly/manifest.ts";
import { oneLine } from "../../log.ts";
import { formatLocation } from "../../problem.ts";
import type { Finding } from "../../release/releases.ts";
import { defineCommand, JSON_OPTION, UsageError } from "../command.ts";
import { openReleases, requireRoot, TARGET_OPTIONS } from "../open-releases.ts";
import { counted, printJson } from "../output.ts";
import { reportingRefusal, SHELF_OPTIONS, SKIP_TESTS_OPTION } from "../release-options.ts";

export const command = defineCommand({
  operands: ["[BASENAME|DIR]"],
  options: {
    account: SHELF_OPTIONS.account,
    import: { type: "text", value: "BASENAME", help: "Look only at imports of this assembly" },
    upgrade: { type: "flag", help: "Move folder assemblies to the newer interfaces, if they pass test mode there" },
    ...SKIP_TESTS_OPTION,
    ...TARGET_OPTIONS,
    ...JSON_OPTION,
  },
  examples: ["copal audit --root resource-root", "copal audit ./shop --account acme --import com-acme-theme --upgrade"],
  run: (options, [name]) =>
    reportingRefusal(options.json, async () => {
      requireRoot(options);
      const isFolder = name !== undefined && existsSync(join(name, MANIFEST));
      const isWanted = (finding: Finding): boolean => finding.import === (options.import ?? finding.import);
      let [findings, upgraded]: [Finding[], Finding[]] = [[], []];
      if (isFolder || options.upgrade) {
        if (Object.entries(options).some(([key, value]) => /^(server|cluster-url)$/.test(key) && value)) {
          throw new UsageError("A folder is audited and upgraded against a resource root on this machine: use --root");
        }
        const { auditFolders } = await import("../audit-folders.ts");
        ({ findings, upgraded } = await auditFolders(
          options,
          isFolder ? { folder: name } : { basename: name },
          isWanted,
        ));
      } else {
        await using releases = await openReleases(options);
        findings = (await releases.audit({ account: options.account, basename: name })).filter(isWanted);
      }
      if (options.json) printJson({ findings, upgraded });
      else print(findings, upgraded);
      return 0;
    }),
});

function print(findings: readonly Finding[], upgraded: readonly Finding[]): void {
  const label = ({ account, assembly, application }: Finding): string =>
    [account, assembly, application].filter(Boolean).join("/");
  for (const it of upgraded) {
    console.log(
      oneLine(`Upgraded ${label(it)} to interface ${it.available?.interface} of ${it.import} (${formatLocation(it)})`),
    );
  }
  for (const it of findings) console.log(oneLine(`${label(it)}: ${it.message} (${formatLocation(it)})`));
  const count = (kind: Finding["kind"]): string => counted(findings.filter((it) => it.kind === kind).length, "import");
  console.log(
    `${count("later-build")} on a later build than named, ${count("newer-interface")} with a newer interface`,
  );
}
