import { expect, test } from "bun:test";
import { Opts } from "copal/opts";

const recorded = Bun.JSONL.parse(await Bun.file(`${import.meta.dir}/opts.jsonl`).text());

for (const { name, args, declare, calls } of recorded) {
  test(`Opts answers as the original does: ${name}`, () => {
    const opts = new Opts(args);
    for (const { key, type, required } of declare)
      opts.addOption(key, { Boolean, Integer: Number, String }[type], required);
    for (const { method, args: given, result } of calls) {
      // The wording of a complaint is our own.
      if (method === "validate") expect(opts.validate() !== "").toBe(Boolean(result));
      else expect(opts[method](...given)).toEqual(result);
    }
  });
}
