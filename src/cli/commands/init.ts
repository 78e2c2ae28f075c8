import { basename, resolve } from "node:path";
import { checkedBasename } from "../../assembly/identity.ts";
import { refreshDeclarations, scaffold } from "../../release/scaffold/scaffold.ts";
import { defineCommand } from "../command.ts";
import { columns } from "../output.ts";

export const command = defineCommand({
  operands: ["DIR"],
  options: {
    name: { type: "text", value: "BASENAME", help: "The assembly's name and URI (default: the folder's name)" },
    types: { type: "flag", help: "Only write copal.d.ts again, in an assembly that exists" },
  },
  examples: ["copal init shop", "copal init . --name com-acme-shop", "copal init shop --types"],
  async run(options, [folder = "."]) {
    if (options.types) {
      console.log(`Wrote ${refreshDeclarations(folder)}`);
      return 0;
    }
    const name = checkedBasename(options.name ?? nameOfFolder(folder));
    const files = scaffold(folder, name);
    const argument = shellWord(folder);
    const steps = [
      ["", `copal serve --root ${argument} --dev`, `# then open http://localhost:8080/${name}/`],
      ["", `copal test ${argument}`, "# render every page"],
      ["", `copal pack ${argument} --out ${name}-1.zip`, "# make a release for copal deploy"],
    ];
    console.log(`Made the assembly ${name} in ${folder}:\n${columns(files.map((file) => ["", file]))}`);
    console.log(`\nNext:\n${columns(steps)}`);
    return 0;
  },
});

/** `My shop` gives `My-shop`. */
function nameOfFolder(folder: string): string {
  const words = basename(resolve(folder)).match(/[\p{L}\p{N}][\p{L}\p{N}\p{M}_.]*/gu);
  return words?.join("-") ?? "site";
}

function shellWord(text: string): string {
  return /^[\w./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
