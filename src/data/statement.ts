import { DatabaseError, type Dialect, type SqlValue } from "./database.ts";
import { isCode, type SqlToken, sqlTokens } from "./sql-tokens.ts";

/** One statement, in the form that its database takes. */
export interface Statement {
  readonly sql: string;
  /** Its first word, in lower case. */
  readonly verb: string;
  readonly parameters: readonly SqlValue[];
}

const WITH_BODY = /^create (\S+ ){0,8}?(trigger|procedure|function|event|rule) /;

/** Checks that there is one statement, with as many parameters as `?` marks, and numbers them for PostgreSQL. */
export function readStatement(sql: string, parameters: readonly SqlValue[], dialect: Dialect): Statement {
  if (sql.includes("\0")) throw new DatabaseError("The SQL holds a NUL character");
  const all = sqlTokens(sql, dialect);
  const tokens = all.slice(0, all.findLastIndex((token) => isCode(token) && token.text !== ";") + 1);
  const code = tokens.filter(isCode).map((token) => token.text.toLowerCase());
  if (code.length === 0) throw new DatabaseError("The SQL is empty");
  if (code.includes(";") && !WITH_BODY.test(`${code.slice(0, 11).join(" ")} `)) throw severalStatements();
  const marks = code.filter((text) => text === "?").length;
  if (marks !== parameters.length) {
    throw new DatabaseError(`The SQL has ${marks} "?" marks, but the call gives ${parameters.length} parameters`);
  }
  const text = dialect === "postgresql" ? numbered(tokens) : tokens.map((token) => token.text).join("");
  return { sql: text, verb: code.find((word) => word !== "(") ?? "", parameters };
}

export function severalStatements(): DatabaseError {
  return new DatabaseError("The SQL holds more than one statement: run each with a call of its own");
}

/** As in JDBC, `??` stands for PostgreSQL's own `?` operator. */
function numbered(tokens: readonly SqlToken[]): string {
  let count = 0;
  return tokens.map(({ text }) => (text === "?" ? ` $${++count} ` : text === "??" ? "?" : text)).join("");
}
