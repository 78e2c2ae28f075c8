/** Names that may repeat, with their values, in order: what `URLSearchParams` and `FormData` share. */
export class Pairs<Value> {
  #pairs: [string, Value][] = [];
  readonly #convert: (value: unknown, detail?: string) => Value;

  constructor(convert: (value: unknown, detail?: string) => Value) {
    this.#convert = convert;
  }

  append(name: string, value: unknown, detail?: string): void {
    this.#pairs.push([String(name), this.#convert(value, detail)]);
  }

  set(name: string, value: unknown, detail?: string): void {
    const index = this.#pairs.findIndex(([key]) => key === String(name));
    this.delete(name);
    this.#pairs.splice(index < 0 ? this.#pairs.length : index, 0, [String(name), this.#convert(value, detail)]);
  }

  delete(name: string, value?: unknown): void {
    this.#pairs = this.#pairs.filter((pair) => !matches(pair, name, value));
  }

  get(name: string): Value | null {
    return this.#pairs.find((pair) => matches(pair, name))?.[1] ?? null;
  }

  getAll(name: string): Value[] {
    return this.#pairs.filter((pair) => matches(pair, name)).map(([, value]) => value);
  }

  has(name: string, value?: unknown): boolean {
    return this.#pairs.some((pair) => matches(pair, name, value));
  }

  sort(): void {
    this.#pairs.sort(([left], [right]) => Number(left > right) - Number(left < right));
  }

  forEach(visit: (value: Value, name: string, pairs: this) => void, self?: unknown): void {
    for (const [name, value] of this) visit.call(self, value, name, this);
  }

  *entries(): Generator<[string, Value]> {
    for (const [name, value] of this.#pairs) yield [name, value];
  }

  *keys(): Generator<string> {
    for (const [name] of this) yield name;
  }

  *values(): Generator<Value> {
    for (const [, value] of this) yield value;
  }

  [Symbol.iterator](): Generator<[string, Value]> {
    return this.entries();
  }
}

function matches(pair: readonly [string, unknown], name: string, value?: unknown): boolean {
  return pair[0] === String(name) && (value === undefined || pair[1] === String(value));
}

/** The pairs of an iterable or a record, as the constructors of `Headers` and `URLSearchParams` take them. */
export function pairsOf(source: object): [string, unknown][] {
  if (!(Symbol.iterator in source)) return Object.entries(source);
  return Array.from(source as Iterable<Iterable<unknown>>, (item) => {
    const pair = [...item];
    if (pair.length !== 2) throw new TypeError("Expected pairs of a name and a value");
    return [String(pair[0]), pair[1]];
  });
}
