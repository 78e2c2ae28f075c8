import { writeSync } from "node:fs";

export type LogLevel = "DEBUG" | "INFO" | "WARNING" | "ERROR";

export type Log = (level: LogLevel, message: string) => void;

const ESCAPES: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** Makes control characters visible, so that users' text cannot forge a line or drive a terminal. */
export function oneLine(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028\u2029]/gu,
    (character) => ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export const logToStderr: Log = (level, message) => {
  try {
    writeSync(2, `${new Date().toISOString()} ${level} ${oneLine(message)}\n`);
  } catch {
    // A closed or full log must not stop the server.
  }
};
