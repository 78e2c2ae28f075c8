/** A parser under test. */
export interface Target {
  /** Good inputs, from which the cases are mutated. Always the same ones, so that a seed repeats a run. */
  samples(): (string | Uint8Array)[];
  /** May return, or throw a `CopalError`. Anything else is a find. `folder` is for the files that it needs. */
  run(input: Buffer, folder: string): unknown;
}

export type Targets = Readonly<Record<string, Target>>;

export async function loadTarget(module: string, name: string): Promise<Target> {
  const { TARGETS } = (await import(module)) as { TARGETS: Targets };
  return TARGETS[name] as Target;
}

/** For a result that is wrong, though nothing was thrown. */
export function check(holds: boolean, fault: string): asserts holds {
  if (!holds) throw new Error(fault);
}
