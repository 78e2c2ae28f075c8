export type OptionType = BooleanConstructor | NumberConstructor | StringConstructor;

interface Declaration {
  readonly type: OptionType;
  readonly required: boolean;
}

/**
 * Dynamide's command line parser. A switch starts with a dash and takes the next word as its value, unless that
 * is a switch too or the option is declared `Boolean`. A lone `--` ends the switches.
 */
export class Opts {
  readonly #args: readonly string[];
  /** The index of `--`, or the length. */
  readonly #switchesEnd: number;
  readonly #declarations = new Map<string, Declaration>();

  constructor(args: readonly string[]) {
    this.#args = [...args];
    this.#switchesEnd = args.includes("--") ? args.indexOf("--") : args.length;
  }

  /** Declares an option for `validate`. `Number` means an integer; `addOption(key, required)` is a `Boolean`. */
  addOption(key: string, type: OptionType | boolean = String, required = false): void {
    const declaration = typeof type === "boolean" ? { type: Boolean, required: type } : { type, required };
    if (![Boolean, Number, String].includes(declaration.type)) {
      throw new TypeError(`Cannot declare the option "${key}": its type must be Boolean, Number or String`);
    }
    this.#declarations.set(switchFor(key), declaration);
  }

  /** The value of the option's first occurrence, or "true" if it has none. */
  getOption(key: string, defaultValue = ""): string {
    const index = this.#switches().indexOf(switchFor(key));
    if (index < 0) return defaultValue;
    return this.#isValue(index + 1) ? this.getArgAt(index + 1) : "true";
  }

  getOptionBool(key: string): boolean {
    return this.#switches().includes(switchFor(key));
  }

  getOptionInt(key: string, defaultValue: number): number {
    return integerOf(this.getOption(key)) ?? defaultValue;
  }

  /** All the words after the option's last occurrence, up to the next switch. With no key, the remaining ones. */
  getOptionList(key = ""): string[] {
    if (key === "") return this.getRemainingArgs();
    const index = this.#switches().lastIndexOf(switchFor(key));
    if (index < 0) return [];
    const following = this.#args.slice(index + 1);
    const end = following.findIndex(isSwitch);
    return end < 0 ? following : following.slice(0, end);
  }

  /** The words after `--`, or else those after the last switch and its value. */
  getRemainingArgs(): string[] {
    if (this.#switchesEnd < this.#args.length) return this.#args.slice(this.#switchesEnd + 1);
    const start = this.#args.findLastIndex(isSwitch) + 1;
    return this.#args.slice(this.#isValue(start) ? start + 1 : start);
  }

  /** Every word that is neither a switch nor a value, wherever it stands. */
  getOperands(): string[] {
    const between = this.#switches().filter((arg, index) => !isSwitch(arg) && !this.#isValue(index));
    return [...between, ...this.#args.slice(this.#switchesEnd + 1)];
  }

  getRemainingArgAt(index: number): string {
    return this.getRemainingArgs()[index] ?? "";
  }

  getArgAt(index: number): string {
    return this.#args[index] ?? "";
  }

  length(): number {
    return this.#args.length;
  }

  /** The first complaint about the declared options, or "". */
  validate(): string {
    for (const [key, { type, required }] of this.#declarations) {
      const value = this.getOption(key);
      if (!this.getOptionBool(key)) {
        if (required) return `The option ${key} is required`;
      } else if (type === Number && integerOf(value) === undefined) {
        return `The option ${key} needs an integer, not "${value}"`;
      } else if (required && value === "") {
        return `The option ${key} needs a value`;
      }
    }
    const unknown = this.#switches().find((arg) => isSwitch(arg) && !this.#declarations.has(arg));
    return unknown === undefined ? "" : `Unknown option ${unknown}`;
  }

  /** How the arguments were understood, a line for each switch. */
  dump(): string {
    const options = [...new Set(this.#switches().filter(isSwitch))].map((key) => `${key} = ${this.getOption(key)}`);
    return [...options, `remaining = ${JSON.stringify(this.getRemainingArgs())}`].join("\n");
  }

  toString(): string {
    return this.#args.join(" ");
  }

  #switches(): string[] {
    return this.#args.slice(0, this.#switchesEnd);
  }

  #isValue(index: number): boolean {
    const key = this.getArgAt(index - 1);
    const takesValue = isSwitch(key) && this.#declarations.get(key)?.type !== Boolean;
    return takesValue && index < this.#switchesEnd && !isSwitch(this.getArgAt(index));
  }
}

function isSwitch(arg: string): boolean {
  return arg.startsWith("-");
}

function switchFor(key: string): string {
  return isSwitch(key) ? key : `-${key}`;
}

/** As Java reads an `int`. */
function integerOf(text: string): number | undefined {
  const value = Number(text);
  return /^[+-]?\d+$/.test(text) && value === (value | 0) ? value : undefined;
}
