import { type Limits, limitName } from "../limits.ts";
import { CopalError } from "../problem.ts";
import type { XmlElement } from "./element.ts";
import { parseXml, readXml, type XmlFile, type XmlOptions } from "./parse.ts";

/** In multiples of the limit on one file's size. */
const ALLOWANCE = 2;
/** About the bytes of memory that parsing spends on a tag, quote or entity, and on an item of a list or path. */
const MARK_WEIGHT = 128;
const WORD_WEIGHT = 32;
const MARKS = new Set(Buffer.from("<&\"'"));
const SEPARATORS = new Set(Buffer.from(",;/ \t\r\n"));
const WEIGHTS = Uint8Array.from({ length: 256 }, (_, byte) =>
  MARKS.has(byte) ? MARK_WEIGHT : SEPARATORS.has(byte) ? WORD_WEIGHT : 0,
);

/** For each open archive, the weight read so far, and what it came to with each file. A reload adds nothing. */
const ledgers = new WeakMap<object, { total: number; readonly totals: Map<string, number> }>();

/**
 * Reads a manifest, an application.xml, a web-apps.xml or a descriptor. The front parses these itself, and a small zip
 * can hold millions of elements, so those of one archive share an allowance. `name` tells apart links to one file.
 */
export function readWithinAllowance(
  file: XmlFile & { readonly archive?: object },
  options: XmlOptions & { readonly limits: Limits },
  name = file.label,
): XmlElement {
  const { limits } = options;
  if (!file.archive || file.size > limits.xmlSize) return readXml(file, options);
  const allowance = limits.xmlSize * ALLOWANCE;
  const ledger = ledgers.getOrInsertComputed(file.archive, () => ({ total: 0, totals: new Map() }));
  let bytes: Uint8Array | undefined;
  if (!ledger.totals.has(name) && ledger.total <= allowance) {
    // Counted first, since a damaged entry costs as much to inflate.
    ledger.total += file.size;
    ledger.totals.set(name, ledger.total);
    bytes = file.bytes();
    ledger.total += weightOf(bytes);
    ledger.totals.set(name, ledger.total);
  }
  if ((ledger.totals.get(name) ?? Infinity) <= allowance) return parseXml(bytes ?? file.bytes(), file.label, options);
  throw overAllowance("With this file, the archive", file.label, limits);
}

/** The same bound, for one file that a tenant sends. */
export function assertWithinAllowance(bytes: Uint8Array, file: string, limits: Limits): void {
  if (bytes.length + weightOf(bytes) > limits.xmlSize * ALLOWANCE) throw overAllowance("The file", file, limits);
}

function overAllowance(subject: string, file: string, { xmlSize }: Limits): CopalError {
  const limit = `the ${limitName("xmlSize")} limit of ${xmlSize}`;
  return new CopalError(`${subject} holds more markup than ${limit} allows. Shorten it, or raise the limit`, { file });
}

function weightOf(bytes: Uint8Array): number {
  let total = 0;
  for (let index = 0, previous = 0; index < bytes.length; index++) {
    const weight = WEIGHTS[bytes[index] as number] as number;
    if (weight !== WORD_WEIGHT || previous !== WORD_WEIGHT) total += weight;
    // Each carriage return is replaced on its own, so a run of them is no bargain.
    previous = bytes[index] === 0x0d ? 0 : weight;
  }
  return total;
}
