import { formatRange, parseRange } from "../../src/assembly/versions.ts";
import { parseArguments } from "../../src/cli/arguments.ts";
import { command as serve } from "../../src/cli/commands/serve.ts";
import { Opts } from "../../src/cli/opts.ts";
import { parseRangeHeader } from "../../src/http/files/range.ts";
import { check, type Target } from "../target.ts";

export const httpRange: Target = {
  samples: () => ["bytes=0-499", "bytes=-500", "bytes=9500-", "Bytes=0-0, -1", "bytes=500-600,2000-2999"],
  run(input) {
    for (const size of [0, 1, 1000, 2 ** 33]) {
      const range = parseRangeHeader(input.toString(), size);
      if (typeof range === "string") continue;
      const { start, end } = range;
      check(Number.isInteger(start + end) && start >= 0 && start < end && end <= size, "The range is outside the file");
    }
  },
};

export const versionRange: Target = {
  samples: () => ["3", "1-2", "59+", "*", "1, 3 - 5, 7-*", "1 3 * 5 7 *"],
  run(input) {
    const range = parseRange(input.toString());
    check(
      range.every(([lowest, highest]) => lowest <= highest),
      "A span runs backwards",
    );
    // `*` beside other spans means something else when it is read again.
    const written = formatRange(range);
    if (!written.includes("*")) check(Bun.deepEquals(parseRange(written), range), "It does not read back as written");
  },
};

export const opts: Target = {
  samples: () => ["-port 80 --root a --dev", "--port=80 --hosted=no -conf resin.xml -- -a b", "-v a b -list c d -n -5"],
  run(input) {
    const args = input.toString().split(" ");
    const parsed = new Opts(args);
    parsed.addOption("port", Number, true);
    parsed.addOption("dev", Boolean);
    const key = args[0] as string;
    const words = [...parsed.getOptionList(key), ...parsed.getRemainingArgs(), ...parsed.getOperands()];
    const given = new Set([...args, "", "true"]);
    check(
      [...words, parsed.getOption(key)].every((word) => given.has(word)),
      "A word was made up",
    );
    check(Number.isInteger(parsed.getOptionInt("port", 0)), "An integer option is not one");
    parsed.validate();
    parsed.dump();
    parseArguments(serve, args, {});
  },
};
