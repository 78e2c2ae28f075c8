/** Stands for a span of outside text in what an author wrote. Unicode sets this code point aside for such uses. */
export const HOLE = "\uffff";

/** Printed for text that no escaping could make safe in its place. */
export const REFUSED = "unsafe-text";

/** Takes code with holes and the text for each, and returns what to print for each. */
export type Escaper = (code: string, texts: readonly string[]) => string[];

export function fill(code: string, texts: readonly string[]): string {
  let filled = "";
  let start = 0;
  for (const text of texts) {
    const hole = code.indexOf(HOLE, start);
    filled += code.slice(start, hole) + text;
    start = hole + 1;
  }
  return filled + code.slice(start);
}

export function mapHoles(
  code: string,
  texts: readonly string[],
  convert: (text: string, offset: number) => string,
): string[] {
  let offset = -1;
  return texts.map((text) => {
    offset = code.indexOf(HOLE, offset + 1);
    return convert(text, offset);
  });
}

export function refuseAll(_code: string, texts: readonly string[]): string[] {
  return texts.map(() => REFUSED);
}

const LONGEST_TOKEN = 40;

/** Whether text here could finish a character reference, tag or percent escape that the markup began. */
export function continuesToken(code: string, offset: number): boolean {
  for (let i = offset - 1; i >= 0 && i > offset - LONGEST_TOKEN; i--) {
    const character = code[i] as string;
    if (character === "&" || character === "<" || (character === "%" && offset - i <= 2)) return true;
    if (character === ">" || character === '"' || !/[\w#/]/.test(character)) return false;
  }
  return false;
}
