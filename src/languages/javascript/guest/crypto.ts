import { DOMException } from "./dom-exception.ts";
import { type Binary, bytesOf } from "./encoding.ts";
import { ask, give, take } from "./host.ts";

type Algorithm = string | { readonly name: string; readonly hash?: Algorithm };

const MOST_RANDOM_BYTES = 65_536;
const secrets = new WeakMap<CryptoKey, Uint8Array>();

export class CryptoKey {
  readonly type = "secret";

  constructor(
    readonly algorithm: { readonly name: "HMAC"; readonly hash: { readonly name: string } },
    readonly extractable: boolean,
    readonly usages: readonly string[],
  ) {}
}

function nameOf(algorithm: Algorithm | undefined): string {
  return String(typeof algorithm === "object" ? algorithm.name : algorithm).toUpperCase();
}

function hashNameOf(algorithm: Algorithm | undefined): string {
  const name = nameOf(algorithm);
  if (/^SHA-(1|256|384|512)$/.test(name)) return name;
  throw new DOMException(`Unsupported hash "${name}": use SHA-1, SHA-256, SHA-384 or SHA-512`, "NotSupportedError");
}

function signatureOf(key: CryptoKey, data: Binary): Uint8Array<ArrayBuffer> {
  const [secret, bytes] = [secrets.get(key), bytesOf(data)];
  if (!secret) throw new TypeError("Expected a key from crypto.subtle.importKey");
  give(bytes);
  give(secret);
  ask("hmac", key.algorithm.hash.name);
  return take();
}

/** Digests and HMAC: what entity tags, signed cookies and web hooks need. */
const subtle = {
  async digest(algorithm: Algorithm, data: Binary): Promise<ArrayBuffer> {
    const name = hashNameOf(algorithm);
    give(bytesOf(data));
    ask("digest", name);
    return take().buffer;
  },

  async importKey(
    format: string,
    secret: Binary,
    algorithm: Exclude<Algorithm, string>,
    extractable: boolean,
    usages: readonly string[],
  ): Promise<CryptoKey> {
    if (format !== "raw" || nameOf(algorithm) !== "HMAC") {
      throw new DOMException("Only raw HMAC keys are supported", "NotSupportedError");
    }
    const key = new CryptoKey({ name: "HMAC", hash: { name: hashNameOf(algorithm.hash) } }, extractable, usages);
    secrets.set(key, bytesOf(secret).slice());
    return key;
  },

  async sign(_algorithm: Algorithm, key: CryptoKey, data: Binary): Promise<ArrayBuffer> {
    return signatureOf(key, data).buffer;
  },

  async verify(_algorithm: Algorithm, key: CryptoKey, signature: Binary, data: Binary): Promise<boolean> {
    const [given, right] = [bytesOf(signature), signatureOf(key, data)];
    const difference = right.reduce((bits, byte, index) => bits | (byte ^ (given[index] ?? 0)), 0);
    return difference === 0 && given.length === right.length;
  },
};

export const crypto = {
  subtle,

  getRandomValues<Values extends ArrayBufferView>(values: Values): Values {
    const bytes = bytesOf(values);
    if (bytes.length > MOST_RANDOM_BYTES) {
      throw new DOMException(`getRandomValues fills at most ${MOST_RANDOM_BYTES} bytes`, "QuotaExceededError");
    }
    ask("random", bytes.length);
    bytes.set(take());
    return values;
  },

  randomUUID: (): string => ask("uuid"),
};
