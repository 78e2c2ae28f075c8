import { type Limits, limitName } from "../limits.ts";
import { CopalError } from "../problem.ts";
import type { VolumeFile } from "../volume/volume.ts";
import type { XmlElement } from "../xml/element.ts";
import { parseXml, readXml } from "../xml/parse.ts";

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
 * Reads a manifest, an application.xml or a web-apps.xml. The front parses these itself, and a zip of a few kilobytes
 * can hold millions of elements, so those of one archive share an allowance. `name` tells apart links to one file.
 */
export function readWithinAllowance(file: VolumeFile, limits: Limits, name = file.label): XmlElement {
  if (!file.archive || file.size > limits.xmlSize) return readXml(file, { limits });
  const allowance = limits.xmlSize * 2;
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
  if ((ledger.totals.get(name) ?? Infinity) <= allowance)
    return parseXml(bytes ?? file.bytes(), file.label, { limits });
  throw new CopalError(
    `The archive's manifests, application.xml and web-apps.xml files hold more markup than the ${limitName("xmlSize")} ` +
      `limit of ${limits.xmlSize} allows. Split the archive, or raise the limit`,
    { file: file.label },
  );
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
