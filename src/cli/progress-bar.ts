import type { Progress } from "../admin/client/remote-releases.ts";
import { oneLine } from "../log.ts";

const WIDTH = 24;
const UNITS = ["B", "KiB", "MiB", "GiB"];

/** On standard error: redrawn in place on a terminal, and a line for each quarter in a log. */
export function progressBar(label: string, size: number): Progress {
  const { isTTY, columns } = process.stderr;
  const power = Math.min(Math.floor(Math.log2(size || 1) / 10), UNITS.length - 1);
  const total = `${(size / 1024 ** power).toFixed(power && 1)} ${UNITS[power]}`;
  let shownStep = isTTY ? -1 : 0;
  return {
    update(sent) {
      const share = Math.min(sent / size, 1);
      const step = Math.floor(share * (isTTY ? 100 : 4));
      if (step === shownStep) return;
      shownStep = step;
      const bar = "#".repeat(Math.floor(share * WIDTH)).padEnd(WIDTH, "-");
      const line = `Uploading [${bar}] ${String(Math.floor(share * 100)).padStart(3)}% of ${total}, ${oneLine(label)}`;
      process.stderr.write(isTTY ? `\r${line.slice(0, (columns || 80) - 1)}` : `${line}\n`);
    },
    [Symbol.dispose]() {
      if (isTTY && shownStep >= 0) process.stderr.write("\n");
    },
  };
}
