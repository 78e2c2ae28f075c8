import { createInterface } from "node:readline";
import { Writable } from "node:stream";
import { CopalError } from "../problem.ts";
import { UsageError } from "./command.ts";

/** Asks twice on a terminal, without echo. Otherwise it is the first line of standard input. */
export async function readNewPassword(name: string): Promise<string> {
  const terminal = process.stdin.isTTY === true;
  const nowhere = new Writable({ write: (_chunk, _encoding, done) => done() });
  const reader = createInterface({ input: process.stdin, output: nowhere, terminal, historySize: 0 });
  reader.on("SIGINT", () => reader.close());
  const lines = reader[Symbol.asyncIterator]();
  const ask = async (prompt: string): Promise<string> => {
    if (terminal) process.stderr.write(prompt);
    const { value } = await lines.next();
    if (terminal) process.stderr.write("\n");
    if (value) return value.replace(/^\uFEFF/, "");
    throw new UsageError("No password was given: type it at the prompt, or send it to standard input");
  };
  try {
    const password = await ask(`New password for ${name}: `);
    if (terminal && password !== (await ask("Again: "))) throw new CopalError("The two passwords differ");
    if (/[\0\uFFFD]/.test(password)) throw new CopalError("The password is not UTF-8 text: save it as that");
    return password;
  } finally {
    reader.close();
  }
}
