import { readFileSync } from "node:fs";

/** The bytes that a process alone has in memory, without the executable's own pages. Only Linux tells. */
export function memoryOf(pid: number): number | undefined {
  try {
    const kibibytes = /^RssAnon:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, "latin1"))?.[1];
    return kibibytes === undefined ? undefined : Number(kibibytes) * 1024;
  } catch {
    return undefined;
  }
}
