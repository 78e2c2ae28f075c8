import { ScriptError } from "../../languages/model/errors.ts";
import type { Session } from "./session.ts";

let current: Session | undefined;

/** Runs code for a session. Scripts are synchronous, so no other session can run meanwhile. */
export function runIn<Result>(session: Session, run: () => Result): Result {
  const outer = current;
  current = session;
  try {
    return run();
  } finally {
    current = outer;
  }
}

/** The session whose script is running, for constructors and static methods, which are not handed one. */
export function currentSession(): Session {
  if (!current) throw new ScriptError("This works only in an application's events and templates");
  return current;
}
