import { identityOf } from "../assembly/identity.ts";
import type { LinkedApplication } from "../assembly/link.ts";
import type { Problem } from "../problem.ts";
import { decodeText } from "../xml/decode.ts";

const PUBLIC_FILE = /^resources\/(?:(?:static|html)\/(.+)|((?:css|js|images|fonts)\/.+))$/;
const LINKING_FILE = /\.(html?|css|m?js|xml|wm|svg)$/i;
/** What stands between quotes or brackets, less any leading `./` or `../`, query and fragment. */
const LINK = /["'(](?:\.{1,2}\/){0,16}([^"'()?#]+)(?=["')?#])/g;
const LARGEST_SEARCHED = 1024 * 1024;

/** Test mode follows no links. This finds public files that an application names, and that its new imports lack. */
export function lostFiles(was: LinkedApplication, now: LinkedApplication): Problem[] {
  const urlsOf = ({ searchPath }: LinkedApplication): Set<string> =>
    new Set(searchPath.list("resources").flatMap((name) => PUBLIC_FILE.exec(name)?.slice(1).find(Boolean) ?? []));
  const lost = urlsOf(was).difference(urlsOf(now));
  if (lost.size === 0) return [];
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
    return text.split("\n").flatMap((line, index) =>
      Array.from(line.matchAll(LINK), ([, url = ""]) => url)
        .filter((url) => lost.has(url))
        .map(
          (url): Problem => ({
            severity: "error",
            file: volume.describe(name),
            line: index + 1,
            message: `${url} is not in ${lacking}`,
          }),
        ),
    );
  });
}
