import { toInteger } from "../model/convert.ts";
import { defineClass, type ScriptClass } from "../model/script-class.ts";
import type { ScriptObject, Value } from "../model/value.ts";
import { doubleOf, JavaFloat, longOf } from "./boxes.ts";
import { javaError, type Methods, method, procedure } from "./define.ts";
import { toNumeric } from "./number-statics.ts";
import { bytesArgument } from "./streams.ts";

interface Random extends ScriptObject {
  /** So many random bits, at most 32, as an int. */
  next(bits: number): number;
}

const MULTIPLIER = 0x5deece66dn;

function secureBits(bits: number): number {
  return ((crypto.getRandomValues(new Uint32Array(1))[0] ?? 0) >>> (32 - bits)) | 0;
}

/** The generator that Java specifies, so that a seed gives the numbers that it gave there. */
function seededBits(seed: Value): Random["next"] {
  let state = longOf(toNumeric(seed)) ^ MULTIPLIER;
  return (bits) => {
    state = BigInt.asUintN(48, state * MULTIPLIER + 11n);
    return Number(state >> BigInt(48 - bits)) | 0;
  };
}

function nextBelow(self: Random, bound: number): number {
  if (bound <= 0) throw javaError("IllegalArgumentException", "bound must be positive");
  if ((bound & (bound - 1)) === 0) return Math.floor((bound * self.next(31)) / 2 ** 31);
  for (;;) {
    const bits = self.next(31);
    if (bits - (bits % bound) + bound <= 2 ** 31) return bits % bound;
  }
}

const RANDOM_METHODS: Methods<Random> = {
  nextInt: method("(bound?: number): number", (self, bound) =>
    bound === undefined ? self.next(32) : nextBelow(self, toInteger(bound)),
  ),
  nextLong: method("(): number", (self) => BigInt.asIntN(64, (BigInt(self.next(32)) << 32n) + BigInt(self.next(32)))),
  nextBoolean: method("(): boolean", (self) => self.next(1) !== 0),
  nextFloat: method("(): number", (self) => new JavaFloat(self.next(24) / 2 ** 24)),
  nextDouble: method("(): number", (self) => doubleOf((self.next(26) * 2 ** 27 + self.next(27)) / 2 ** 53)),
  nextBytes: method("(into: Uint8Array): void", (self, into) => {
    const bytes = bytesArgument(into);
    for (let index = 0, bits = 0; index < bytes.length; index++, bits >>= 8) {
      if (index % 4 === 0) bits = self.next(32);
      bytes[index] = bits;
    }
  }),
};

const RANDOM: ScriptClass = defineClass<Random>({
  name: "java.util.Random",
  construct: procedure(
    "(seed?: number)",
    (seed): Random => ({ scriptClass: RANDOM, next: seed === undefined ? secureBits : seededBits(seed) }),
  ),
  methods: {
    ...RANDOM_METHODS,
    setSeed: method("(seed: number): void", (self, seed) => {
      self.next = seededBits(seed);
    }),
  },
});

const SECURE_RANDOM: ScriptClass = defineClass<Random>({
  name: "java.security.SecureRandom",
  implements: [RANDOM.name],
  construct: procedure("()", (): Random => ({ scriptClass: SECURE_RANDOM, next: secureBits })),
  methods: RANDOM_METHODS,
});

export const RANDOM_CLASSES = [RANDOM, SECURE_RANDOM];
