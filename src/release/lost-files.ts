import { identityOf } from "../assembly/identity.ts";
import type { LinkedApplication } from "../assembly/link.ts";
import type { Problem } from "../problem.ts";
import { decodeText } from "../xml/decode.ts";

const PUBLIC_FILE = /^resources\/(?:(?:static|html)\/(.+)|((?:css|js|images|fonts)\/.+))$/;
const LINKING_FILE = /\.(html?|css|m?js|xml|wm|svg)$/i;
const LARGEST_SEARCHED = 1024 * 1024;

/** Test mode follows no links. This finds public files that an application names, and that its new imports lack. */
export function lostFiles(was: LinkedApplication, now: LinkedApplication): Problem[] {
  const urlsOf = ({ searchPath }: LinkedApplication): Set<string> =>
    new Set(searchPath.list("resources").flatMap((name) => PUBLIC_FILE.exec(name)?.slice(1).find(Boolean) ?? []));
  const lost = [...urlsOf(was).difference(urlsOf(now))];
  if (lost.length === 0) return [];
  const { volume } = now.assembly;
  const lacking =
    now.imports
      .filter((it) => !was.imports.includes(it))
      .map(identityOf)
      .join(" or ") || "any import";
  const files = [...volume.list(`apps/${now.name}`), ...volume.list("resources")].filter((it) => LINKING_FILE.test(it));
  return files.flatMap((name) => {
    const file = volume.file(name);
    const text = file && file.size <= LARGEST_SEARCHED ? decodeText(file.bytes()) : "";
    return lost.flatMap((url): Problem[] => {
      const link = new RegExp(`["'(](?:\\.{1,2}/)*${RegExp.escape(url)}["')?#]`).exec(text);
      if (!link) return [];
      const line = text.slice(0, link.index).split("\n").length;
      return [{ severity: "error", file: volume.describe(name), line, message: `${url} is not in ${lacking}` }];
    });
  });
}
