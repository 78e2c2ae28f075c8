import * as v from "valibot";
import { didYouMean } from "../../suggest.ts";
import { AdminRefusal } from "../refusal.ts";
import { chunksOf } from "./upload.ts";

type Schema = v.GenericSchema & { readonly entries?: v.ObjectEntries };

export function readQuery(schema: Schema | undefined, { url }: Request): unknown {
  const pairs = [...new URLSearchParams(url.replace(/^[^?]*/, ""))];
  const query = Object.fromEntries(pairs);
  if (pairs.length > Object.keys(query).length) throw new AdminRefusal(400, "A query parameter is given twice");
  return validated(schema ?? v.strictObject({}), query, "query parameter");
}

export async function readJson(schema: Schema, request: Request, limit: number): Promise<unknown> {
  if (!/^application\/json\b/i.test(request.headers.get("content-type") ?? "")) {
    throw new AdminRefusal(415, 'The body must be JSON, sent with "Content-Type: application/json"');
  }
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunksOf(request)) {
    size += chunk.length;
    if (size > limit) throw new AdminRefusal(413, `The body is over ${limit} bytes`);
    chunks.push(chunk);
  }
  const json = v.safeParse(v.pipe(v.string(), v.parseJson()), new TextDecoder().decode(Buffer.concat(chunks)));
  if (!json.success) throw new AdminRefusal(400, "The body is not valid JSON");
  return validated(schema, json.output, "field");
}

function validated(schema: Schema, input: unknown, noun: string): unknown {
  const result = v.safeParse(schema, input, { abortEarly: true });
  if (result.success) return result.output;
  const [issue] = result.issues;
  const name = v.getDotPath(issue);
  if (name === null) throw new AdminRefusal(400, "The body must be a JSON object");
  if (issue.expected === "never") {
    throw new AdminRefusal(400, `Unknown ${noun} "${name}".${didYouMean(name, Object.keys(schema.entries ?? {}))}`);
  }
  // valibot's own message quotes the value, which may be a password.
  const fault =
    issue.input === undefined ? "is missing" : `is wrong: ${issue.message.replace(/ but received .*/s, "")}`;
  throw new AdminRefusal(400, `The ${noun} "${name}" ${fault}`);
}
