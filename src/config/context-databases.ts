import { join } from "node:path";
import { childElements, type XmlElement } from "../xml/element.ts";
import { readXml } from "../xml/parse.ts";
import type { Reading } from "./syntax/scope.ts";
import type { DatabaseGrant, HostConfig } from "./types.ts";

/**
 * The grants in `conf/context.xml` of each resource root on disk. That file is the operator's. A home's context.xml,
 * or one in an archive, grants nothing, or a tenant could reach any server that this machine can.
 */
export function contextDatabasesOf(hosts: readonly HostConfig[], reading: Reading): DatabaseGrant[] {
  const roots = hosts.flatMap(({ resourceRoot, webApps }) => [
    resourceRoot,
    ...webApps
      .flatMap(({ servletMappings }) => servletMappings)
      .map(({ servlet }) => (servlet.kind === "dynamide" ? servlet.resourceRoot : undefined)),
  ]);
  const paths = new Set(roots.flatMap((root) => (root && !root.inside ? [join(root.path, "conf/context.xml")] : [])));
  return [...paths].flatMap((path) => grantsIn(path, reading));
}

function grantsIn(path: string, reading: Reading): DatabaseGrant[] {
  try {
    const file = reading.source.file(path);
    if (!file) return [];
    const root = readXml(file, { limits: reading.limits });
    return [root, ...named(root, "conf")]
      .flatMap((parent) => named(parent, "databases"))
      .flatMap((databases) => childElements(databases))
      .flatMap((element) => grantOf(element, reading));
  } catch (error) {
    reading.problems.caught(error, { file: path });
    return [];
  }
}

function named(parent: XmlElement, name: string): XmlElement[] {
  return childElements(parent).filter((child) => child.name.toLowerCase() === name);
}

function grantOf({ name, attributes, file, line }: XmlElement, { problems }: Reading): DatabaseGrant[] {
  const settings = new Map([...attributes].map(([key, value]) => [key.toLowerCase(), value || undefined]));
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
