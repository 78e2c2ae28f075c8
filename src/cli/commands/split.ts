import { basename, resolve } from "node:path";
import { openAssembly } from "../../assembly/assembly.ts";
import { DEFAULT_LIMITS } from "../../limits.ts";
import { Problems } from "../../problem.ts";
import { split } from "../../release/split.ts";
import { defineCommand, UsageError } from "../command.ts";
import { printProblems } from "../output.ts";

export const command = defineCommand({
  operands: ["DIR"],
  options: {
    app: { type: "text", value: "NAME", help: "Make an assembly of this application, with a copy of the resources" },
    resources: { type: "flag", help: "Make a library of the assembly's resources" },
    out: { type: "text", value: "DIR", help: "The new assembly's folder", required: true },
    basename: { type: "text", value: "NAME", help: "The new assembly's basename (default: its folder's name)" },
    move: { type: "flag", help: "Take it out of DIR too, and give DIR its next build number" },
  },
  examples: [
    "copal split site --resources --out com-acme-theme --move",
    "copal split site --app blog --out com-acme-blog",
  ],
  async run({ app: application, resources = false, move = false, ...options }, [folder = ""]) {
    if (resources === (application !== undefined))
      throw new UsageError("Say what to split out: --app NAME, or --resources");
    const out = resolve(options.out);
    const request = { out, basename: options.basename ?? basename(out), application, move };
    const problems = new Problems();
    const source = await openAssembly(resolve(folder), undefined, DEFAULT_LIMITS, problems);
    await split(source, request, problems).finally(() => source.volume.close());
    printProblems(problems.all);
    console.log(
      `Wrote ${request.basename}-1 to ${options.out}${move ? `. ${source.basename} is now build ${source.build + 1}` : ""}`,
    );
    return 0;
  },
});
