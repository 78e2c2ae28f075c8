import { createReadStream, statSync } from "node:fs";
import { identityOf } from "../../assembly/identity.ts";
import { Problems } from "../../problem.ts";
import { sha256Of } from "../../release/durable.ts";
import { pack } from "../../release/pack.ts";
import { defineCommand, JSON_OPTION, UsageError } from "../command.ts";
import { openSource } from "../open-source.ts";
import { printJson, printProblems } from "../output.ts";
import { reportingRefusal, SKIP_TESTS_OPTION } from "../release-options.ts";
import { SITE_OPTIONS } from "../site-options.ts";

const EXTENSIONS = { dependent: ".zip", monolithic: ".zip", war: ".war", executable: "" };

export const command = defineCommand({
  operands: ["DIR"],
  options: {
    out: { type: "text", value: "FILE", help: "Where to write it (default: BASENAME-BUILD.zip)" },
    monolithic: { type: "flag", help: "Carry the imports inside" },
    war: { type: "flag", help: "A monolithic image for a web-app-deploy folder" },
    executable: { type: "flag", help: "One file, of copal and the image, that serves it when run" },
    runtime: { type: "text", value: "FILE", help: "The copal executable to put in (default: this one)" },
    account: { type: "text", value: "NAME", help: "Resolve imports as this account" },
    root: { ...SITE_OPTIONS.root, help: "The resource root that has the imports (default: the one around DIR)" },
    conf: SITE_OPTIONS.conf,
    state: SITE_OPTIONS.state,
    ...SKIP_TESTS_OPTION,
    ...JSON_OPTION,
  },
  examples: [
    "copal pack shop --out shop.zip",
    "copal pack shop --out shop.war --war --root resource-root --account acme",
    "copal pack shop --out shop-server --executable",
  ],
  run: (options, [folder = ""]) =>
    reportingRefusal(options.json, async () => {
      if (options.war && options.executable)
        throw new UsageError("The options --war and --executable exclude each other");
      if (options.executable && !options.runtime && !Bun.isStandaloneExecutable) {
        throw new UsageError("This copal runs from source: run npm run build, and add --runtime dist/copal");
      }
      const form = options.war
        ? "war"
        : options.executable
          ? "executable"
          : options.monolithic
            ? "monolithic"
            : "dependent";
      const problems = new Problems();
      await using source = await openSource(folder, options);
      const assembly = await source.open(problems);
      const name = identityOf(assembly);
      const { out = name + EXTENSIONS[form], runtime = process.execPath } = options;
      const request = {
        out,
        form,
        runtime,
        hasImports: source.isRootNamed,
        skipTests: options["skip-tests"] ?? false,
      } as const;
      const carried = await pack(assembly, await source.viewer.view(), request, problems);

      const [{ size }, sha256] = [statSync(out), await sha256Of(createReadStream(out))];
      if (options.json) printJson({ assembly: name, file: out, form, size, sha256, carried, problems: problems.all });
      else {
        printProblems(problems.all);
        console.log(
          `Packed ${name}${carried.length > 0 ? ` with ${carried.join(", ")}` : ""} into ${out}: ${size} bytes, SHA-256 ${sha256}`,
        );
      }
      return 0;
    }),
});
