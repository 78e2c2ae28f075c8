/** Bytes are held as Latin-1 strings, so that text and archives are cut and joined by the same code. */
type Bytes = string;
type Mutation = (input: Bytes, dice: Dice, corpus: Corpus) => Bytes;

const LONGEST_INPUT = 200_000;
const TOKEN = /[A-Za-z_][\w-]*|\d+|"[^"\n]{0,20}"|\s+|[\s\S]/g;

const NUMBERS = "0 1 -1 -0 255 65536 2147483647 -2147483648 4294967296 9007199254740993 99999999999999999999 1e400 0.5";
const NAMES = "constructor __proto__ prototype toString hasOwnProperty length null undefined NaN";
const ODDITIES = [
  "",
  "\0",
  "\r",
  "\r\n",
  "\\",
  "..",
  "%",
  "\xff\xfe",
  "\xef\xbb\xbf",
  "\xef\xbf\xbf",
  "\xf0\x9f\x98\x80",
];
const SPECIALS = [...NUMBERS.split(" "), ...NAMES.split(" "), ...ODDITIES];
const FIELD_VALUES = ["\0", "\x01", "\xff", "\0\0", "\xff\xff", "\0\0\0\0", "\xff\xff\xff\xff", "\xff\xff\xff\x7f"];

class Dice {
  #rolls = 0;

  constructor(private readonly seed: string) {}

  below(limit: number): number {
    return limit > 0 ? Bun.hash.xxHash32(this.seed, this.#rolls++) % limit : 0;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)] as Item;
  }

  /** The parts before, in and after a short stretch. */
  cut(input: Bytes): [Bytes, Bytes, Bytes] {
    const start = this.below(input.length + 1);
    const end = start + 1 + this.below(this.pick([1, 4, 16, 120]));
    return [input.slice(0, start), input.slice(start, end), input.slice(end)];
  }
}

function onStretch(change: Mutation): Mutation {
  return (input, dice, corpus) => {
    const [before, stretch, after] = dice.cut(input);
    return before + change(stretch, dice, corpus) + after;
  };
}

function onToken(change: Mutation): Mutation {
  return (input, dice, corpus) => {
    const tokens = input.match(TOKEN) ?? [""];
    const index = dice.below(tokens.length);
    return tokens.with(index, change(tokens[index] as Bytes, dice, corpus)).join("");
  };
}

/** A name for a name and a value for a value, which gets past the syntax and into what follows it. */
const swapAlike = onToken((token, dice, { tokens }) => dice.pick(tokens.get(kindOf(token)) ?? SPECIALS));

/** Keeps the length, and so the offsets of an archive. */
const overwrite: Mutation = (input, dice) => {
  const start = dice.below(input.length);
  const bytes = dice.below(2) ? dice.pick(FIELD_VALUES) : String.fromCharCode(dice.below(256));
  return input.slice(0, start) + bytes + input.slice(start + bytes.length);
};

const MUTATIONS: readonly Mutation[] = [
  swapAlike,
  swapAlike,
  swapAlike,
  overwrite,
  overwrite,
  onToken(() => ""),
  onToken((_, dice) => dice.pick(SPECIALS)),
  onToken((token, dice) => token + dice.pick(SPECIALS)),
  onStretch(() => ""),
  onStretch((stretch, dice, { samples }) => stretch + dice.cut(dice.pick(samples))[1]),
  onStretch((stretch, dice) => stretch.repeat(dice.pick([2, 2, 3, 40, 300, 20_000]))),
  (input, dice) => dice.cut(input)[0],
  (input, dice, { samples }) => dice.cut(input)[0] + dice.cut(dice.pick(samples))[2],
];

function kindOf(token: Bytes): string {
  if (/^[\d"]/.test(token)) return "value";
  return /^\w/.test(token) ? "name" : "symbol";
}

/** Makes numbered cases from samples. The same seed and number give the same bytes, in any process. */
export class Corpus {
  readonly samples: readonly Bytes[];
  readonly tokens: ReadonlyMap<string, Bytes[]>;

  constructor(samples: readonly (string | Uint8Array)[]) {
    this.samples = samples.map((sample) => Buffer.from(sample).toString("latin1"));
    this.tokens = Map.groupBy(new Set(this.samples.flatMap((sample) => sample.match(TOKEN) ?? [])), kindOf);
  }

  caseOf(seed: number, number: number): Buffer {
    const dice = new Dice(`${seed} ${number}`);
    let input = dice.pick(this.samples);
    for (let left = dice.pick([1, 1, 1, 2, 2, 3, 6]); left > 0; left--) {
      input = dice.pick(MUTATIONS)(input, dice, this).slice(0, LONGEST_INPUT);
    }
    return Buffer.from(input, "latin1");
  }
}
