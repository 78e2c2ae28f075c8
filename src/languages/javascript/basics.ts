import * as v from "valibot";
import type { LogLevel } from "../../log.ts";
import { ScriptError } from "../model/errors.ts";
import basics from "./guest/basics.ts" with { type: "text" };
import clone from "./guest/clone.ts" with { type: "text" };
import guestConsole from "./guest/console.ts" with { type: "text" };
import guestCrypto from "./guest/crypto.ts" with { type: "text" };
import domException from "./guest/dom-exception.ts" with { type: "text" };
import encoding from "./guest/encoding.ts" with { type: "text" };
import host from "./guest/host.ts" with { type: "text" };
import pairs from "./guest/pairs.ts" with { type: "text" };
import url from "./guest/url.ts" with { type: "text" };
import type { Sandbox } from "./sandbox.ts";

/** The guest's side of the web APIs that every sandbox has. */
export const BASIC_GUEST = {
  "basics.ts": basics,
  "clone.ts": clone,
  "console.ts": guestConsole,
  "crypto.ts": guestCrypto,
  "dom-exception.ts": domException,
  "encoding.ts": encoding,
  "host.ts": host,
  "pairs.ts": pairs,
  "url.ts": url,
};

const SETTABLE_PARTS = [
  "href",
  "protocol",
  "username",
  "password",
  "host",
  "hostname",
  "port",
  "pathname",
  "search",
  "hash",
] as const;
const HASHES = { "SHA-1": "sha1", "SHA-256": "sha256", "SHA-384": "sha384", "SHA-512": "sha512" } as const;
const HASH = v.picklist(Object.keys(HASHES) as (keyof typeof HASHES)[]);

export const PAIRS = v.array(v.tuple([v.string(), v.string()]));

export interface BasicContext {
  readonly sandbox: Sandbox;
  print(level: LogLevel, text: string): void;
}

export type Operation<Context> = (context: Context, details: readonly unknown[]) => unknown;

/** Something that the guest may ask for. A script can tamper with the guest's side, so the details are checked. */
export function operation<const Items extends v.TupleItems, Context>(
  items: Items,
  run: (context: Context, ...details: v.InferOutput<v.TupleSchema<Items, undefined>>) => unknown,
): Operation<Context> {
  const schema = v.tuple(items);
  return (context, details) => {
    const checked = v.safeParse(schema, details);
    if (!checked.success) throw new ScriptError(`The script passed a wrong value: ${checked.issues[0].message}`);
    return run(context, ...checked.output);
  };
}

export function takeBytes({ sandbox }: Pick<BasicContext, "sandbox">): Uint8Array {
  return sandbox.bytesFromGuest.shift() ?? new Uint8Array();
}

function giveBytes({ sandbox }: BasicContext, bytes: Uint8Array): void {
  sandbox.bytesToGuest.push(bytes);
}

/** The guest turns null into the error that the standard asks for. */
function orNull<Result>(attempt: () => Result): Result | null {
  try {
    return attempt();
  } catch {
    return null;
  }
}

function partsOf(parsed: URL): Record<string, string> {
  return Object.fromEntries([...SETTABLE_PARTS, "origin" as const].map((part) => [part, parsed[part]]));
}

export const BASIC_OPERATIONS: Readonly<Record<string, Operation<BasicContext>>> = {
  print: operation([v.picklist(["DEBUG", "INFO", "WARNING", "ERROR"]), v.string()], (context, level, text) =>
    context.print(level, text),
  ),
  encode: operation([v.string()], (context, text) => giveBytes(context, Buffer.from(text))),
  encoding: operation([v.string()], (_, label) => orNull(() => new TextDecoder(label as Bun.Encoding).encoding)),
  decode: operation([v.string(), v.boolean(), v.boolean()], (context, label, fatal, ignoreBOM) => {
    const bytes = takeBytes(context);
    return orNull(() => new TextDecoder(label as Bun.Encoding, { fatal, ignoreBOM }).decode(bytes));
  }),
  atob: operation([v.string()], (_, text) => orNull(() => atob(text))),
  btoa: operation([v.string()], (_, text) => orNull(() => btoa(text))),
  "parse-url": operation([v.string(), v.nullable(v.string())], (_, text, base) =>
    orNull(() => partsOf(new URL(text, base ?? undefined))),
  ),
  "change-url": operation([v.string(), v.picklist(SETTABLE_PARTS), v.string()], (_, href, part, value) =>
    orNull(() => partsOf(Object.assign(new URL(href), { [part]: value }))),
  ),
  "parse-query": operation([v.string()], (_, query) => [...new URLSearchParams(query)]),
  "format-query": operation([PAIRS], (_, entries) => String(new URLSearchParams(entries))),
  uuid: () => crypto.randomUUID(),
  random: operation([v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(65_536))], (context, length) =>
    giveBytes(context, crypto.getRandomValues(new Uint8Array(length))),
  ),
  digest: operation([HASH], (context, hash) =>
    giveBytes(context, new Bun.CryptoHasher(HASHES[hash]).update(takeBytes(context)).digest()),
  ),
  hmac: operation([HASH], (context, hash) => {
    const [data, secret] = [takeBytes(context), takeBytes(context)];
    giveBytes(context, new Bun.CryptoHasher(HASHES[hash], secret).update(data).digest());
  }),
};

export function answerFrom<Context>(
  operations: Readonly<Record<string, Operation<Context>>>,
  context: Context,
  [name, ...details]: readonly unknown[],
): unknown {
  const found = typeof name === "string" && Object.hasOwn(operations, name) ? operations[name] : undefined;
  if (!found) throw new ScriptError("The script asked for something that its sandbox does not offer");
  return found(context, details);
}
