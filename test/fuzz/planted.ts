import { CopalError } from "../../src/problem.ts";

/** A parser that refuses most input properly, and has a fault for input that is longer than its sample. */
function faulty(fault) {
  const sample = "name = value";
  return {
    samples: () => [sample],
    run(input) {
      if (input.length > 100 * sample.length) fault();
      throw new CopalError("Refused");
    },
  };
}

export const TARGETS = {
  throws: faulty(() => Reflect.get(undefined, "name")),
  hangs: faulty(() => Bun.sleepSync(600_000)),
  crashes: faulty(() => process.exit(70)),
};
