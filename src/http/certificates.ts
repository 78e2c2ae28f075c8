import { createPrivateKey, X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import type { TLSOptions } from "bun";
import type { Listener } from "../config/types.ts";
import { CopalError } from "../problem.ts";

/** Bun's TLS settings for a listener: the first certificate as the default, then each under every name that it has. */
export function loadCertificates({ certificates }: Listener): TLSOptions[] {
  const loaded = certificates.map(({ certificateFile, keyFile }) => {
    const [cert, certificate] = readPem(certificateFile, "certificate", (text) => new X509Certificate(text));
    const [key, privateKey] = readPem(keyFile, "key", createPrivateKey);
    if (!certificate.checkPrivateKey(privateKey)) {
      throw new CopalError(`The key does not belong to the certificate ${certificateFile}`, { file: keyFile });
    }
    return { cert, key, names: namesOf(certificate) };
  });
  const byName = new Map(
    loaded.toReversed().flatMap(({ names, ...pair }) => names.map((name) => [name, pair] as const)),
  );
  const named = [...byName].map(([serverName, pair]) => ({ ...pair, serverName }));
  return [...loaded.slice(0, 1).map(({ cert, key }) => ({ cert, key })), ...named];
}

function readPem<Parsed>(file: string, what: string, parse: (text: string) => Parsed): [string, Parsed] {
  let text: string;
  try {
    text = readFileSync(file, "utf8");
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new CopalError(`Cannot read the TLS ${what}: ${code === "ENOENT" ? "the file does not exist" : code}`, {
      file,
    });
  }
  try {
    return [text, parse(text)];
  } catch {
    throw new CopalError(`The TLS ${what} is not a whole, unencrypted PEM file`, { file });
  }
}

function namesOf({ subjectAltName = "", subject = "" }: X509Certificate): string[] {
  const names = [...subjectAltName.matchAll(/DNS:([^,\s]+)/g)];
  return (names.length > 0 ? names : [...subject.matchAll(/^CN=(\S+)$/gm)]).map(([, name = ""]) => name.toLowerCase());
}
