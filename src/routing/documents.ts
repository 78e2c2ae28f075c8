import type { VolumeFile } from "../volume/volume.ts";
import { contentTypeOf } from "./content-type.ts";
import type { Inquiry, Lookup } from "./inquiry.ts";
import { type FileTarget, type Found, failure } from "./target.ts";
import type { WebApp } from "./web-app.ts";

/** Windows ignores dots and spaces at the end of a name. */
const HIDDEN_FOLDER = /^\/(WEB-INF|META-INF)[. ]*(\/|$)/i;
const DOT_FILE = /\/\.(?!well-known(\/|$))/;
const SERVER_SOURCE = /\.(jsp[xf]?|php\d?|phtml|xtp)[. ]*$/i;

export function hasDotFile(path: string): boolean {
  return DOT_FILE.test(path);
}

/** What a web-app's documents hold at a path below its context, if anything. */
export function findDocument(webApp: WebApp, path: string, inquiry: Inquiry): Found | undefined {
  if (HIDDEN_FOLDER.test(path) || hasDotFile(path)) {
    inquiry.trace?.({ stage: "search", text: `${path} is never served from a document root` });
    return undefined;
  }
  const welcomes = path.endsWith("/") ? webApp.config.welcomeFiles.map((name) => path + name.replace(/^\//, "")) : [];
  for (const candidate of path.endsWith("/") ? welcomes.filter((it) => !HIDDEN_FOLDER.test(it)) : [path]) {
    const found = lookUpDocument(webApp, candidate, inquiry);
    if (found === "directory" && candidate === path) return inquiry.slashRedirect();
    if (typeof found === "string") continue;
    if (SERVER_SOURCE.test(candidate))
      return failure(501, `${found.label} is the source of a page that copal cannot run`);
    return { target: documentTarget(webApp, candidate, found), aliases: [webApp.contextPath + candidate] };
  }
  return undefined;
}

/** A page that the configuration names, such as an error page, which may therefore lie in WEB-INF. */
export function findNamedDocument(webApp: WebApp, path: string, inquiry: Inquiry): FileTarget | undefined {
  const found = SERVER_SOURCE.test(path) ? "nothing" : lookUpDocument(webApp, path, inquiry);
  return typeof found === "string" ? undefined : documentTarget(webApp, path, found);
}

export function lookUpDocument({ documents: volume }: WebApp, path: string, inquiry: Inquiry): Lookup {
  if (!volume) return "nothing";
  const name = path.slice(1);
  return inquiry.look(volume, [{ volume }], name, () => {
    const found = volume.file(name) ?? (volume.isDirectory(name) ? "directory" : "nothing");
    inquiry.trace?.({
      stage: "search",
      text: `${volume.describe(name)}: ${typeof found === "string" ? found : "found"}`,
    });
    return found;
  });
}

function documentTarget({ config, caching }: WebApp, path: string, file: VolumeFile): FileTarget {
  const cacheControl = caching.match(path)?.entry.cacheControl;
  return { kind: "file", file, contentType: contentTypeOf(path, config.mimeTypes), cacheControl };
}
