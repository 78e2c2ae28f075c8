import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { CopalError } from "../problem.ts";

const IMAGE_VERSION = 1;
const TAIL = 64;

/** The comment of an archive that is appended to the executable, and so the last bytes of the file. */
export function imageMark(offset: number): string {
  return `copal image ${IMAGE_VERSION} at ${offset}`;
}

/** Where the image starts in an executable that carries one. */
export function imageOffset(path: string): number | undefined {
  const descriptor = openSync(path, "r");
  try {
    const tail = Buffer.alloc(TAIL);
    const length = readSync(descriptor, tail, 0, TAIL, Math.max(0, fstatSync(descriptor).size - TAIL));
    const [, version, offset] = /copal image (\d+) at (\d+)$/.exec(tail.toString("latin1", 0, length)) ?? [];
    if (Number(version) > IMAGE_VERSION) throw new CopalError("A newer copal packed this image", { file: path });
    return offset === undefined ? undefined : Number(offset);
  } finally {
    closeSync(descriptor);
  }
}

/** An executable that carries an image serves it, unless it is asked for something else. */
export function withImage(args: readonly string[]): readonly string[] {
  const [first = "--", ...rest] = args;
  const isBare = first.startsWith("-") && !/^--?(h|help|v|version)$/.test(first);
  const loadsSite = isBare || ["serve", "check", "explain"].includes(first);
  if (!Bun.isStandaloneExecutable || !loadsSite || imageOffset(process.execPath) === undefined) return args;
  const root = args.some((arg) => /^--?(root|conf)(=|$)/.test(arg)) ? [] : [`--root=${process.execPath}`];
  return isBare ? ["serve", ...root, ...args] : [first, ...root, ...rest];
}
