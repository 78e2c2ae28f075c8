import { RE2JS } from "re2js";
import { CopalError } from "../problem.ts";
import { MOST_REPLACEMENTS, TooLongError } from "./patterns.ts";
import type { Confinement } from "./syntax/scope.ts";

const MOST_UNITS = 50_000;
const LONGEST_PATTERN = 1000;

const MOST_INSTRUCTIONS = 2000;
/** A search takes at worst one step for each instruction and character. */
const MOST_STEPS = 1_000_000;

/** The bounds on one archive's descriptors. They run in the front, which a tenant must not be able to stall. */
export function createConfinement(): Confinement {
  let units = 0;
  let instructions = 0;
  const spend = (more: number): void => {
    units += more;
    if (units > MOST_UNITS) throw new CopalError("The archive's descriptors hold too many settings: shorten them");
  };
  return {
    spend,
    compile(source, ignoresCase) {
      spend(source.length);
      if (source.length > LONGEST_PATTERN) throw new CopalError(`it is over ${LONGEST_PATTERN} characters`);
      const tooComplex = new CopalError("the archive's regular expressions are together too complex: simplify them");
      if (instructions > MOST_INSTRUCTIONS) throw tooComplex;
      const regexp = RE2JS.compile(source, RE2JS.DOTALL | (ignoresCase ? RE2JS.CASE_INSENSITIVE : 0));
      instructions += regexp.programSize();
      if (instructions > MOST_INSTRUCTIONS) throw tooComplex;
      return {
        source,
        exec(text, from = 0) {
          const cost = from === 0 ? instructions : regexp.programSize() * MOST_REPLACEMENTS;
          if (cost * (text.length - from) > MOST_STEPS) {
            throw new TooLongError("The request is too long for the archive's regular expressions to be tried on it");
          }
          const matcher = regexp.matcher(text);
          if (from > text.length || !matcher.find(from)) return null;
          const groups = Array.from(
            { length: matcher.groupCount() + 1 },
            (_, index) => matcher.group(index) ?? undefined,
          );
          return { index: matcher.start(), groups };
        },
      };
    },
  };
}
