import type { Overrides } from "./resource-root.ts";
import { Block } from "./syntax/block.ts";
import type { Setting } from "./syntax/setting.ts";
import type { Listener } from "./types.ts";

const DEFAULT_PORT = 8080;

/** Those of one server. A listener that is meant for TLS and cannot have it is left out, never opened in plain. */
export function listenersIn(
  level: Block,
  base: string,
  serverId: string | undefined,
  overrides: Overrides,
): Listener[] {
  const declared = level.all("http");
  const oldPort = level.last("httpd-port");
  const oldAddress = level.value("httpd-host", addressOf);
  if (overrides.port !== undefined) return [plainListener(overrides.port, overrides.address)];

  const ids = declared.map((setting) => setting.attempt(() => setting.child("server-id", "id")?.text()) ?? "");
  const chosen = serverId ?? (ids.includes("") ? "" : ids[0]);
  const own = declared.filter((_, index) => ["", "*", chosen].includes(ids[index]));
  const listeners = [
    ...own.flatMap((setting) => setting.attempt(() => listenerOf(setting, base)) ?? []),
    ...(oldPort?.attempt((port) => [plainListener(portOf(port), oldAddress)]) ?? []),
  ];
  if (own.length === 0 && !oldPort) listeners.push(plainListener(DEFAULT_PORT, oldAddress));
  const placed = listeners.map((listener) => ({ ...listener, address: overrides.address ?? listener.address }));
  return [
    ...new Map(placed.map((listener, index) => [`${listener.address} ${listener.port || -index}`, listener])).values(),
  ];
}

function plainListener(port: number, address?: string): Listener {
  return { port, address, certificates: [], http2: false };
}

export function portOf(setting: Setting): number {
  return setting.integer(0, 65535);
}

export function addressOf(setting: Setting): string | undefined {
  const address = setting.text().replace(/^\[(.*)\]$/, "$1");
  if (address === "" || address === "*") return undefined;
  return /^[\w.:%-]+$/.test(address) ? address : setting.refuse("an IP address, a host name or *");
}

function listenerOf(setting: Setting, base: string): Listener {
  const block = Block.of(setting);
  const port = portOf(block.need(setting, "port"));
  const address = block.last("address", "host");
  const certificates = block.all("openssl").map((openssl) => {
    const files = Block.of(openssl);
    const certificate = certificateIn(files, openssl, base);
    files.finish(openssl.name);
    return certificate;
  });
  if (block.last("certificate-file")) certificates.unshift(certificateIn(block, setting, base));
  // Any sign of TLS counts, a misspelt one too.
  const secure = block.settings.find(({ name, written }) => /ssl|tls|key|cert/i.test(name) && written !== "false");
  if (secure && certificates.length === 0) {
    secure.fail(
      `Port ${port} is not opened, since "${secure.name}" gives no certificate that can be used: name PEM files ` +
        `in <openssl certificate-file="..." certificate-key-file="..."/>`,
    );
  }
  const http2 = block.value("http2", (flag) => flag.flag()) ?? false;
  block.all("server-id", "ssl");
  block.finish(setting.name);
  return { port, address: address && addressOf(address), certificates, http2 };
}

function certificateIn(block: Block, parent: Setting, base: string): Listener["certificates"][number] {
  const certificate = block.need(parent, "certificate-file");
  const given = (name: string): Setting | undefined => block.all(name).findLast((setting) => setting.optionalText());
  given("password")?.warn("The password is ignored: the key file must not be encrypted");
  const verify = given("verify-client");
  if (verify && verify.text() !== "none")
    verify.fail("The port is not opened, since client certificates cannot be checked");
  return {
    // A chain file starts with the server's own certificate.
    certificateFile: (given("certificate-chain-file") ?? certificate).path(base),
    keyFile: (block.last("certificate-key-file") ?? certificate).path(base),
  };
}
