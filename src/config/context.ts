import { join } from "node:path";
import { childElements, type XmlElement } from "../xml/element.ts";
import { readXml } from "../xml/parse.ts";
import type { Reading } from "./syntax/scope.ts";
import type { Configuration, DatabaseGrant, HostConfig, SecureOrigin } from "./types.ts";

/**
 * The settings in `conf/context.xml` of each resource root on disk. That file is the operator's. A home's context.xml,
 * or one in an archive, grants nothing, or a tenant could reach any server that this machine can.
 */
export function contextsOf(
  hosts: readonly HostConfig[],
  reading: Reading,
): Pick<Configuration, "databases" | "secureOrigins"> {
  const roots = hosts.flatMap(({ resourceRoot, webApps }) => [
    resourceRoot,
    ...webApps
      .flatMap(({ servletMappings }) => servletMappings)
      .map(({ servlet }) => (servlet.kind === "dynamide" ? servlet.resourceRoot : undefined)),
  ]);
  const paths = new Set(roots.flatMap((root) => (root && !root.inside ? [join(root.path, "conf/context.xml")] : [])));
  const sections = [...paths].flatMap((path) => sectionsIn(path, reading).map((section) => ({ path, section })));
  return {
    databases: sections
      .flatMap(({ section }) => named(section, "databases"))
      .flatMap((databases) => childElements(databases))
      .flatMap((element) => grantOf(element, reading)),
    secureOrigins: sections.flatMap(({ path, section }) =>
      named(section, "secure").flatMap((element) => secureOriginOf(path, element, reading)),
    ),
  };
}

function sectionsIn(path: string, reading: Reading): XmlElement[] {
  try {
    const file = reading.source.file(path);
    if (!file) return [];
    const root = readXml(file, { limits: reading.limits });
    return [root, ...named(root, "conf")];
  } catch (error) {
    reading.problems.caught(error, { file: path });
    return [];
  }
}

function settingsOf({ attributes }: XmlElement): Map<string, string | undefined> {
  return new Map([...attributes].map(([key, value]) => [key.toLowerCase(), value || undefined]));
}

function secureOriginOf(contextFile: string, element: XmlElement, { problems }: Reading): SecureOrigin[] {
  const settings = settingsOf(element);
  const [host, port = "443"] = [settings.get("host"), settings.get("port")];
  const isHttps = (settings.get("protocol") ?? "https").toLowerCase() === "https";
  if (isHttps && /^[^/?#@]+$/.test(`${host}${port}`) && URL.canParse(`https://${host ?? "any"}:${port}`)) {
    return [{ contextFile, host, port: Number(port) }];
  }
  problems.warning(element, '<secure> is ignored: write it as <secure protocol="https" host="NAME" port="443"/>');
  return [];
}

function named(parent: XmlElement, name: string): XmlElement[] {
  return childElements(parent).filter((child) => child.name.toLowerCase() === name);
}

function grantOf(element: XmlElement, { problems }: Reading): DatabaseGrant[] {
  const { name, file, line } = element;
  const settings = settingsOf(element);
  const url = settings.get("uri") ?? settings.get("url");
  const accounts = settings.get("account")?.match(/[^\s,]+/g);
  const at = { file, line };
  if (url && accounts)
    return [{ name, url, user: settings.get("user"), password: settings.get("password"), accounts, at }];
  problems.warning(
    at,
    `The database "${name}" is ignored: it needs ${url ? 'account="NAME", or "*" for all' : "a uri"}`,
  );
  return [];
}
