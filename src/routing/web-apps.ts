import { checkedAccount } from "../assembly/identity.ts";
import { type Import, parseImport, placeOf, readImport } from "../assembly/imports.ts";
import { ANY_VERSION } from "../assembly/versions.ts";
import type { Limits } from "../limits.ts";
import { CopalError, type Location, type Problems } from "../problem.ts";
import { didYouMean } from "../suggest.ts";
import { isSafeName, type VolumeFile } from "../volume/volume.ts";
import { readWithinAllowance } from "../xml/allowance.ts";
import { childElement, childElements, isTruthy, settingOf, type XmlElement } from "../xml/element.ts";

export const WEB_APPS = "web-apps.xml";

/** One `<app>` of a web-apps.xml. */
export interface Mapping {
  /** `/`, or a path with a leading slash and no trailing one. */
  readonly uri: string;
  readonly application: string;
  /** The readings of `<ASSEMBLY>`, to try in order: `shop-2` is build 2 of `shop`, or any build of `shop-2`. */
  readonly assembly: readonly Import[];
  readonly home: string | undefined;
  readonly isSecure: boolean;
  /** Served only below the account's prefix, with no claim to the bare URI. */
  readonly isSandbox: boolean;
  readonly at: Location;
}

const SETTINGS = ["URI", "APPNAME", "ASSEMBLY", "HOME", "SECURE", "SANDBOX", "load-on-startup", "verbose-mode"];

/** URIs are compared without case. */
export function uriKey(uri: string): string {
  return uri.normalize().toLowerCase();
}

/** Throws if the file is not XML. An entry that is wrong is reported and left out. */
export function readWebApps(file: VolumeFile, limits: Limits, problems: Problems, name = file.label): Mapping[] {
  const byUri = new Map<string, Mapping>();
  for (const element of appElements(readWithinAllowance(file, { limits }, name))) {
    try {
      const mapping = readMapping(element, problems);
      const earlier = mapping && byUri.get(uriKey(mapping.uri));
      if (earlier) {
        const conflict = `Conflict: ${mapping.uri} is also mapped on line ${earlier.at.line}`;
        problems.error(mapping.at, `${conflict}. This later entry is the one in use: remove the other`);
      }
      if (mapping) byUri.set(uriKey(mapping.uri), mapping);
    } catch (error) {
      problems.caught(error, placeOf(element));
    }
  }
  return [...byUri.values()];
}

/** Entries count at any depth. */
export function appElements(element: XmlElement): XmlElement[] {
  return element.name === "app" ? [element] : childElements(element).flatMap(appElements);
}

function readMapping(element: XmlElement, problems: Problems): Mapping | undefined {
  const at = placeOf(element);
  for (const child of childElements(element).filter(({ name }) => !SETTINGS.includes(name))) {
    const suggestion = didYouMean(child.name, SETTINGS);
    if (suggestion) problems.warning(placeOf(child), `<${child.name}> is not a setting, and is ignored.${suggestion}`);
  }
  const uri = settingOf(element, "URI");
  if (!uri) {
    problems.warning(at, "The entry has no <URI>, and is skipped");
    return undefined;
  }
  const home = settingOf(element, "HOME");
  return {
    uri: checkedUri(uri, at),
    application: checkedApplication(settingOf(element, "APPNAME"), at),
    assembly: readAssemblyName(element),
    home: home ? checkedAccount(home, at) : undefined,
    isSecure: isTruthy(settingOf(element, "SECURE")),
    isSandbox: isTruthy(settingOf(element, "SANDBOX")),
    at,
  };
}

export function checkedUri(written: string, at?: Location): string {
  const name = written.split("/").filter(Boolean).join("/");
  if (name !== "" && !isSafeName(name)) {
    throw new CopalError(`The URI "${written}" is refused: it may not hold "..", "." or a backslash`, at);
  }
  if (/^~|^https?:|[?#*\p{Cc}]/u.test(name)) {
    throw new CopalError(`The URI "${written}" is refused: write a plain path such as /shop, with no ~, * or ?`, at);
  }
  return `/${name}`;
}

function checkedApplication(written: string | undefined, at: Location): string {
  if (!written) throw new CopalError("The entry has no <APPNAME>: name a folder below the assembly's apps/", at);
  const name = written.replace(/\/$/, "");
  if (isSafeName(name)) return name;
  throw new CopalError(`The APPNAME "${written}" is refused: name a folder below apps/, without ".."`, at);
}

function readAssemblyName(entry: XmlElement): Import[] {
  const element = childElement(entry, "ASSEMBLY");
  if (element && (childElements(element).length > 0 || element.attributes.size > 0)) return [readImport(element)];
  const text = settingOf(entry, "ASSEMBLY");
  if (!text) return [];
  const whole = parseImport(text.replace(/\.zip$/i, ""), placeOf(element ?? entry));
  const [, basename, digits] = text.includes(",") ? [] : (/^(.+)-(\d{1,15})$/.exec(whole.basename) ?? []);
  if (basename === undefined) return [whole];
  return [{ basename, interfaces: [ANY_VERSION], builds: [[Number(digits), Number(digits)]], at: whole.at }, whole];
}
