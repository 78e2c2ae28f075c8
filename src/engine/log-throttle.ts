import type { Log } from "../log.ts";

const BURST = 200;
const LINES_A_SECOND = 50;
const LONGEST_LINE = 4000;

/** A log that one account cannot flood. It says how many lines it dropped, a second after the first of them. */
export function throttled(log: Log): Log {
  let allowance = BURST;
  let lastAt = performance.now();
  let dropped = 0;
  const reportDropped = (): void => {
    log("WARNING", `Dropped ${dropped} log lines: an engine may write ${LINES_A_SECOND} a second`);
    dropped = 0;
  };
  return (level, message) => {
    const now = performance.now();
    allowance = Math.min(BURST, allowance + ((now - lastAt) / 1000) * LINES_A_SECOND);
    lastAt = now;
    if (allowance < 1) {
      if (dropped++ === 0) setTimeout(reportDropped, 1000).unref();
      return;
    }
    allowance--;
    log(level, message.length > LONGEST_LINE ? `${message.slice(0, LONGEST_LINE)}...` : message);
  };
}
