/** A value on its way between host and guest. What JSON has no plain form for is an array that starts with its kind. */
export type Wire =
  | null
  | boolean
  | number
  | string
  | readonly ["undefined"]
  | readonly ["number" | "bigint", digits: string]
  | readonly ["markup", raw: string, textSpans: readonly number[]]
  | readonly ["bytes"]
  | readonly ["list", items: readonly Wire[]]
  | readonly ["map" | "record", entries: readonly (readonly [Wire, Wire])[]]
  | readonly ["object", id: number, classId?: number];

/** What the guest needs to know of a `ScriptClass`. */
export interface ClassShape {
  readonly methods: readonly string[];
  readonly fields: readonly string[];
  readonly isIterable: boolean;
}
