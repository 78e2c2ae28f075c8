import { join, resolve } from "node:path";
import { parseArguments } from "../src/cli/arguments.ts";
import { defineCommand, UsageError } from "../src/cli/command.ts";
import { columns, counted } from "../src/cli/output.ts";
import { didYouMean } from "../src/suggest.ts";
import { Corpus } from "./mutate.ts";
import { fuzz } from "./supervise.ts";
import type { Targets } from "./target.ts";

const FAULT_LINES = 6;

const command = defineCommand({
  operands: ["[TARGET...]"],
  options: {
    seconds: { type: "integer", value: "N", help: "The time for all the targets together (60)" },
    cases: { type: "integer", value: "N", help: "Stop each target after so many cases" },
    seed: { type: "integer", value: "N", help: "Repeat an earlier run (random)" },
    hang: { type: "integer", value: "N", help: "The seconds after which a case counts as hung (10)" },
    out: { type: "text", value: "DIR", help: "Where the input of each find is saved (fuzz/found)" },
    replay: { type: "text", value: "FILE", help: "Run a saved input" },
    targets: { type: "text", value: "FILE", help: "Another module that exports TARGETS" },
  },
  examples: ["npm run fuzz -- --seconds 300 tcl zip"],
  async run(options, chosen) {
    const { seconds = 60, hang = 10, seed = Math.floor(Math.random() * 1e9), replay } = options;
    const module = resolve(options.targets ?? join(import.meta.dir, "targets/all.ts"));
    const { TARGETS } = (await import(module)) as { TARGETS: Targets };
    const known = Object.keys(TARGETS);
    const unknown = chosen.find((name) => !known.includes(name));
    if (unknown) throw new UsageError(`No target "${unknown}".${didYouMean(unknown, known)} Use ${known.join(", ")}`);
    if (replay && chosen.length !== 1) throw new UsageError("--replay needs the one target that the input is for");
    const targets = Object.entries(TARGETS).filter(([name]) => chosen.length === 0 || chosen.includes(name));
    const cases = replay ? 1 : (options.cases ?? Number.MAX_SAFE_INTEGER);
    const plan = { module, seed, replay, cases, time: (seconds * 1000) / targets.length, hangTime: hang * 1000 };
    let total = 0;
    console.log(`Seed ${seed}`);
    for (const [name, target] of targets) {
      const { cases: done, finds } = await fuzz({ ...plan, target: name });
      console.log(`${name}: ${counted(done, "case")}, ${counted(finds.length, "find")}`);
      for (const { number, fault } of finds) {
        const file = replay ?? join(options.out ?? join(import.meta.dir, "found"), `${name}-${seed}-${number}`);
        if (!replay) await Bun.write(file, new Corpus(target.samples()).caseOf(seed, number));
        console.log([`  ${file}`, ...fault.split("\n", FAULT_LINES).map((line) => line.slice(0, 200))].join("\n    "));
      }
      total += finds.length;
    }
    return total === 0 ? 0 : 1;
  },
});

try {
  const { options, operands } = parseArguments(command, process.argv.slice(2), {});
  process.exitCode = await command.run(options as Parameters<typeof command.run>[0], operands);
} catch (error) {
  if (!(error instanceof UsageError)) throw error;
  const rows = Object.entries(command.options).map(([name, { value, help }]) => ["", `--${name} ${value}`, help]);
  console.error(`${error.message}\n\n${command.examples.join("\n")}\n${columns(rows)}`);
  process.exitCode = 2;
}
