import { Markup } from "../model/markup.ts";
import { defineClass, type ScriptClass } from "../model/script-class.ts";
import type { ScriptObject, Value } from "../model/value.ts";
import { javaError, method, procedure } from "./define.ts";
import { allowCharacters } from "./running.ts";
import { bytesArgument } from "./streams.ts";
import { bytesOf, encodingOf, rawArgument } from "./text.ts";

/** The result is markup, so that a page does not encode it again. None of its characters can end a string or a tag. */
export function urlEncode(raw: string, charset?: Value): Markup {
  allowCharacters(raw.length * 3);
  const percentEncoded = (run: string): string => bytesOf(run, charset).toHex().toUpperCase().replace(/../g, "%$&");
  return new Markup(raw.replace(/[^\w.* -]+/g, percentEncoded).replaceAll(" ", "+"));
}

function urlDecode(text: Value, charset: Value): string {
  const raw = rawArgument(text).replaceAll("+", " ");
  if (/%(?![\da-f]{2})/i.test(raw))
    throw javaError("IllegalArgumentException", "A % must have two hex digits after it");
  return raw.replace(/(%..)+/g, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString(encodingOf(charset)));
}

type Alphabet = "base64" | "base64url";

function encoder(alphabet: Alphabet, omitPadding: boolean): ScriptObject {
  const encode = (bytes: Value): string => {
    allowCharacters(bytesArgument(bytes).length * 2);
    return bytesArgument(bytes).toBase64({ alphabet, omitPadding });
  };
  const methods = {
    encodeToString: procedure("(bytes: Uint8Array): string", encode),
    encode: procedure("(bytes: Uint8Array): Uint8Array", (bytes) => bytesOf(encode(bytes))),
    withoutPadding: procedure("(): Encoder", () => encoder(alphabet, true)),
  };
  return { scriptClass: defineClass({ name: "java.util.Base64.Encoder", methods }) };
}

function decoder(alphabet: Alphabet): ScriptObject {
  const decode = procedure("(text: string): Uint8Array", (value) => {
    const text = value instanceof Uint8Array ? Buffer.from(value).toString("latin1") : rawArgument(value);
    try {
      return Uint8Array.fromBase64(text, { alphabet });
    } catch {
      throw javaError("IllegalArgumentException", "The text is not valid Base64");
    }
  });
  return { scriptClass: defineClass({ name: "java.util.Base64.Decoder", methods: { decode } }) };
}

const ALGORITHMS = ["md5", "sha1", "sha224", "sha256", "sha384", "sha512"] as const;

class Digest implements ScriptObject {
  readonly scriptClass = MESSAGE_DIGEST;
  readonly hasher: Bun.CryptoHasher;

  constructor(name: string) {
    const algorithm = ALGORITHMS.find(
      (known) => known === name.toLowerCase().replace("-", "").replace(/^sha$/, "sha1"),
    );
    if (!algorithm) throw javaError("java.security.NoSuchAlgorithmException", `${name} MessageDigest not available`);
    this.hasher = new Bun.CryptoHasher(algorithm);
  }
}

const MESSAGE_DIGEST: ScriptClass = defineClass<Digest>({
  name: "java.security.MessageDigest",
  staticMethods: {
    getInstance: procedure("(algorithm: string): MessageDigest", (name) => new Digest(rawArgument(name))),
  },
  methods: {
    update: method("(bytes: Uint8Array): void", ({ hasher }, bytes) => void hasher.update(bytesArgument(bytes))),
    digest: method("(bytes?: Uint8Array): Uint8Array", ({ hasher }, bytes = new Uint8Array()) =>
      Uint8Array.from(hasher.update(bytesArgument(bytes)).digest()),
    ),
    reset: method("(): void", ({ hasher }) => void hasher.digest()),
  },
});

class Uuid implements ScriptObject {
  readonly scriptClass = UUID;

  constructor(readonly text: string) {
    if (!/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/.test(text)) {
      throw javaError("IllegalArgumentException", `Invalid UUID string: ${text}`);
    }
  }
}

const UUID: ScriptClass = defineClass<Uuid>({
  name: "java.util.UUID",
  staticMethods: {
    randomUUID: procedure("(): UUID", () => new Uuid(crypto.randomUUID())),
    fromString: procedure("(text: string): UUID", (text) => new Uuid(rawArgument(text).toLowerCase())),
  },
  toText: (self) => self.text,
  equals: (self, other) => other instanceof Uuid && other.text === self.text,
});

const WITH_CHARSET = "(text: string, charset?: string): string";

export const CODEC_CLASSES = [
  MESSAGE_DIGEST,
  UUID,
  defineClass({
    name: "java.net.URLEncoder",
    staticMethods: { encode: procedure(WITH_CHARSET, (text, charset) => urlEncode(rawArgument(text), charset)) },
  }),
  defineClass({ name: "java.net.URLDecoder", staticMethods: { decode: procedure(WITH_CHARSET, urlDecode) } }),
  defineClass({
    name: "java.util.Base64",
    staticMethods: {
      getEncoder: procedure("(): Encoder", () => encoder("base64", false)),
      getUrlEncoder: procedure("(): Encoder", () => encoder("base64url", false)),
      getDecoder: procedure("(): Decoder", () => decoder("base64")),
      getUrlDecoder: procedure("(): Decoder", () => decoder("base64url")),
    },
  }),
  defineClass({
    name: "java.nio.charset.StandardCharsets",
    constants: { UTF_8: "UTF-8", ISO_8859_1: "ISO-8859-1", US_ASCII: "US-ASCII", UTF_16LE: "UTF-16LE" },
  }),
];
