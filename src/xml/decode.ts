import { CopalError } from "../problem.ts";

const SIGNATURES: readonly [encoding: string, bytes: readonly number[]][] = [
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

/** Text in the encoding of its byte-order mark, else UTF-8 if it is valid as that, else Latin-1. */
export function decodeText(bytes: Uint8Array): string {
  const marked = markedEncoding(bytes);
  return marked ? decodeAs(marked, bytes) : (decodeStrictly("utf-8", bytes) ?? decodeAs("windows-1252", bytes));
}

/** XML in the encoding that it marks or declares. We never guess a code page. */
export function decodeXml(bytes: Uint8Array, file: string): string {
  const encoding = encodingOf(bytes, file);
  const exact = decodeStrictly(encoding, bytes);
  if (exact !== undefined) return exact;

  // Editors often leave legacy bytes in comments, where they do no harm.
  const text = decodeAs(encoding, bytes);
  const damage = text.replace(/<!--.*?(-->|$)/gs, (comment) => " ".repeat(comment.length)).indexOf("\ufffd");
  if (damage < 0) return text;
  throw new CopalError(
    `This line is not valid ${encoding.toUpperCase()}: save the file as UTF-8, or name its encoding ` +
      `on the first line, as in <?xml version="1.0" encoding="ISO-8859-1"?>`,
    { file, line: text.slice(0, damage).split("\n").length },
  );
}

export function encodingOf(bytes: Uint8Array, file: string): string {
  return markedEncoding(bytes) ?? declaredEncoding(bytes, file) ?? "utf-8";
}

function markedEncoding(bytes: Uint8Array): string | undefined {
  // UTF-16 without a byte-order mark still gives itself away by the zero in its first character.
  if (bytes[0] && bytes[1] === 0) return "utf-16le";
  if (bytes[1] && bytes[0] === 0) return "utf-16be";
  return SIGNATURES.find(([, signature]) => signature.every((byte, index) => bytes[index] === byte))?.[0];
}

function declaredEncoding(bytes: Uint8Array, file: string): string | undefined {
  const head = decodeAs("windows-1252", bytes.subarray(0, 256));
  const label = /^\s*<\?xml[^>]*?\sencoding\s*=\s*["']?\s*([\w.:-]+)/i.exec(head)?.[1];
  // A declaration that reads as single bytes is not UTF-16, whatever it says.
  if (label === undefined || /^utf-?16/i.test(label)) return undefined;
  try {
    return new TextDecoder(label as Bun.Encoding).encoding;
  } catch {
    throw new CopalError(`Cannot read the encoding "${label}": save the file as UTF-8`, { file, line: 1 });
  }
}

function decodeAs(encoding: string, bytes: Uint8Array): string {
  return new TextDecoder(encoding as Bun.Encoding).decode(bytes);
}

function decodeStrictly(encoding: string, bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(encoding as Bun.Encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}
