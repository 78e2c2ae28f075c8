import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { deflateRawSync } from "node:zlib";

let scratch = "";

/** A new folder holding `files`, by relative name. All of them are removed when the tests end. */
export function tempTree(files = {}) {
  scratch ||= realpathSync(mkdtempSync(join(tmpdir(), "copal-test-")));
  const folder = mkdtempSync(join(scratch, "tree-"));
  writeTree(folder, files);
  return folder;
}

export function removeTempTrees() {
  if (scratch) rmSync(scratch, { recursive: true, force: true });
}

export function writeTree(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    const path = join(folder, name);
    mkdirSync(name.endsWith("/") ? path : dirname(path), { recursive: true });
    if (!name.endsWith("/")) writeFileSync(path, content);
  }
}

/** Little-endian fields, each `[width in bytes, value]`. */
function fields(...pairs) {
  return Buffer.concat(
    pairs.map(([width, value]) => {
      const buffer = Buffer.alloc(8);
      buffer.writeBigUInt64LE(BigInt(value));
      return buffer.subarray(0, width);
    }),
  );
}

const [u16, u32, u64] = [2, 4, 8].map((width) => (value) => [width, value]);

/**
 * A zip, written here so that tests can make the odd and the broken ones too. A file is its content, or
 * `{ content, stored, method, data, crc, size, flags, rawName, mode }` to override what is recorded for it.
 */
export function zipOf(files, { stored = false, zip64 = false, descriptors = false } = {}) {
  const locals = [];
  const directory = [];
  let offset = 0;
  for (const [name, given] of Object.entries(files)) {
    const file = typeof given === "string" || given instanceof Uint8Array ? { content: given } : given;
    const content = Buffer.from(file.content);
    const method = file.method ?? ((file.stored ?? stored) ? 0 : 8);
    const data = file.data ?? (method === 8 ? deflateRawSync(content) : content);
    const rawName = file.rawName ?? Buffer.from(name);
    const size = file.size ?? content.length;
    const sums = fields(
      u32(file.crc ?? Bun.hash.crc32(content)),
      ...[data.length, size].map((n) => u32(zip64 ? 0xffffffff : n)),
    );
    const extra = zip64 ? fields(u16(1), u16(16), u64(size), u64(data.length)) : Buffer.alloc(0);
    const head = fields(u16(45), u16((file.flags ?? 0x800) | (descriptors ? 8 : 0)), u16(method), u16(0), u16(0x21));
    const lengths = fields(u16(rawName.length), u16(extra.length));
    const descriptor = descriptors ? [fields(u32(0x08074b50)), sums] : [];
    const localSums = descriptors ? Buffer.alloc(12) : sums;
    const local = Buffer.concat([
      fields(u32(0x04034b50)),
      head,
      localSums,
      lengths,
      rawName,
      extra,
      data,
      ...descriptor,
    ]);
    const placement = fields(u16(0), u16(0), u16(0), u16(0), u16(file.mode ?? 0), u32(offset));
    directory.push(
      Buffer.concat([fields(u32(0x02014b50), u16(0x32d)), head, sums, lengths, placement, rawName, extra]),
    );
    locals.push(local);
    offset += local.length;
  }
  const index = Buffer.concat(directory);
  const count = directory.length;
  const isWide = zip64 || count >= 0xffff;
  const wideEnd = [
    fields(u32(0x06064b50), u64(44), u16(45), u16(45), u64(0), u64(count), u64(count), u64(index.length), u64(offset)),
    fields(u32(0x07064b50), u32(0), u64(offset + index.length), u32(1)),
  ];
  const shortCount = u16(isWide ? 0xffff : count);
  const end = fields(
    u32(0x06054b50),
    u32(0),
    shortCount,
    shortCount,
    u32(index.length),
    u32(isWide ? 0xffffffff : offset),
    u16(0),
  );
  return Buffer.concat([...locals, index, ...(isWide ? wideEnd : []), end]);
}
