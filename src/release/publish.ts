import { isUtf8 } from "node:buffer";
import { createWriteStream, mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import type { Publication, PublishSettings } from "../application/offline/publication.ts";
import { NO_ORIGIN } from "../application/offline/stage.ts";
import { encodePath } from "../application/url-encoding.ts";
import type { SearchPath } from "../assembly/search-path.ts";
import { CopalError, messageOf, type Problem, Problems } from "../problem.ts";
import { publicFiles } from "../routing/public-files.ts";
import { isSafeName, type VolumeFile } from "../volume/volume.ts";
import { linkBetween, redirectingPage, relink, withCharset } from "./publish-links.ts";

/** Ends a crawl through links that never run out, such as a calendar's. */
const MOST_PAGES = 10_000;
const LARGEST_RELINKED = 16 * 1024 * 1024;
const STATIC_SITE = {
  origin: NO_ORIGIN,
  folder: "",
  linkPrefix: undefined,
  extension: ".html",
  publishesListedPages: false,
  copiesHtml: true,
  startQuery: "",
};

export interface Published {
  /** Relative to the output folder. */
  readonly files: string[];
  readonly problems: Problem[];
}

export interface PublishOptions {
  readonly searchPath: SearchPath;
  /** Absent for a static site. */
  readonly publication: Publication | undefined;
  /** Where it is served, which its links may name. */
  readonly servedAt: string;
  readonly out: string;
}

/** Writes an application's public files, its pages, and every page that those link to. A failing page is left out. */
export function publish(options: PublishOptions): Promise<Published> {
  return new Publisher(options).run();
}

/** All paths in here are decoded and lie below the mount. */
class Publisher {
  readonly #settings: PublishSettings;
  readonly #problems = new Problems();
  readonly #written = new Set<string>();
  readonly #copies: ReadonlyMap<string, VolumeFile>;
  /** What to render, by the path of its file. It grows while it is walked. */
  readonly #pages = new Map<string, { pathInfo: string; query: URLSearchParams }>();

  constructor(private readonly options: PublishOptions) {
    this.#settings = options.publication?.settings ?? { ...STATIC_SITE, mountPath: options.servedAt };
    this.#copies = publicFiles(options.searchPath, this.#settings.copiesHtml ? undefined : "resources/html");
  }

  async run(): Promise<Published> {
    const { publication, searchPath } = this.options;
    const { origin, mountPath } = this.#settings;
    for (const url of publication?.begin() ?? []) {
      const parsed = URL.parse(url.replace(/^\/+/, "/"), `${origin}${encodePath(mountPath)}/`);
      if (!parsed || !this.#fileFor(parsed, url)) this.#problems.error({ file: url }, "This URL cannot be published");
    }
    for (const [path, file] of this.#copies) if (!this.#pages.has(path)) await this.#copy(path, file);
    for (const [path, { pathInfo, query }] of this.#pages) await this.#render(path, pathInfo, query);
    for (const [path, name] of publication?.includes ?? []) {
      await this.#write(decodeURIComponent(path), searchPath.find(name)?.chunks() ?? []);
    }
    publication?.finish();
    return { files: [...this.#written].sort(), problems: this.#problems.all };
  }

  async #copy(path: string, file: VolumeFile): Promise<void> {
    const bytes = /\.html?$/i.test(path) && file.size <= LARGEST_RELINKED ? file.bytes() : undefined;
    if (!bytes || !isUtf8(bytes)) return await this.#write(path, file.chunks());
    await this.#write(path, [this.#relink(Buffer.from(bytes).toString(), this.#urlOf(path), path)]);
  }

  async #render(path: string, pathInfo: string, query: URLSearchParams): Promise<void> {
    const url = this.#urlOf(pathInfo, query);
    try {
      const response = this.options.publication?.render(pathInfo, query);
      if (!response || response.status >= 400) throw new CopalError(`It answered with status ${response?.status}`);
      const headers = new Headers([...response.headers]);
      const location = headers.get("location");
      if (location !== null)
        return await this.#write(path, [redirectingPage(this.#redirectTarget(location, url, path))]);
      const isHtml = typeof response.body === "string" && headers.get("content-type")?.startsWith("text/html");
      await this.#write(path, [isHtml ? withCharset(this.#relink(String(response.body), url, path)) : response.body]);
    } catch (error) {
      const at = (error instanceof CopalError && error.at) || { file: url.pathname + url.search };
      this.#problems.error(at, `${path.slice(1)} is left out: ${messageOf(error)}`);
    }
  }

  #redirectTarget(location: string, base: URL, path: string): string {
    const url = new URL(location, base);
    const target = url.origin === base.origin ? this.#fileFor(url, path) : undefined;
    return target === undefined ? location : this.#link(path, target) + url.hash;
  }

  #relink(html: string, base: URL, path: string): string {
    const { mountPath, folder, linkPrefix } = this.#settings;
    const relinked = relink(html, base, folder + path, linkPrefix, (url, attribute) => {
      if (attribute === "action" && this.options.publication) {
        this.#problems.warning({ file: path.slice(1) }, "The page has a form, which a static site cannot answer");
      }
      const target = this.#fileFor(url, path);
      return target && folder + target;
    });
    // What `getInclude` gave may also stand in a style or a script.
    return relinked.replace(/(?<=["'(])\/[^"'()\s]*\.[0-9a-f]{32}[^"'()\s]*/g, (link) => {
      const included = link.slice(encodePath(mountPath).length);
      return this.options.publication?.includes.has(included) ? this.#link(path, decodeURIComponent(included)) : link;
    });
  }

  /** The path of the file that stands for a URL. A page that was not met before is noted for rendering. */
  #fileFor(url: URL, from: string): string | undefined {
    const { publication } = this.options;
    const pathInfo = this.#below(url)?.replace(/\/+$/, "");
    if (pathInfo === undefined) return undefined;
    if (publication?.includes.has(encodePath(pathInfo))) return pathInfo;
    const query = new URLSearchParams([...url.searchParams].filter(([name]) => name !== "SESSIONID"));
    const isPageRequest = pathInfo === "" && (query.size > 0 || (publication?.pageIDs.length ?? 0) > 0);
    const copy = [pathInfo, `${pathInfo}.html`, `${pathInfo}/index.html`].find((each) => this.#copies.has(each));
    if (copy !== undefined && !isPageRequest) return copy;

    const at = { file: from.replace(/^\//, "") };
    if (query.has("action"))
      return void this.#problems.warning(
        at,
        `The link ${url.pathname}${url.search} fires an action, which a static site cannot do`,
      );
    // A link that `next` decides starts from the path of the page that holds it, which has no bearing on it.
    const isByNext = query.has("next") && publication?.pageIDs.some((id) => `${pathInfo}/`.startsWith(`/${id}/`));
    const page = { pathInfo: isByNext ? "" : pathInfo, query };
    const path = this.#pagePath(page.pathInfo, query);
    if (!publication || path === undefined)
      return void this.#problems.warning(at, `The link ${url.pathname} leads to no file`);
    if (this.#pages.size < MOST_PAGES) this.#pages.getOrInsert(path, page);
    else if (!this.#pages.has(path)) this.#problems.error({ file: "/" }, `Links lead to more than ${MOST_PAGES} pages`);
    return path;
  }

  /** `?next=cart` and `/cart` are `/cart.html`. Any other parameters add a digest to the name. */
  #pagePath(pathInfo: string, query: URLSearchParams): string | undefined {
    const isPageID = this.options.publication?.pageIDs.includes(pathInfo.slice(1));
    const next = pathInfo === "" ? query.get("next") : null;
    const stem = next ? `/${next}` : pathInfo || "/index";
    const others = new URLSearchParams([...query].filter(([name]) => !next || name !== "next").sort());
    const digest = others.size === 0 ? "" : `-${Bun.SHA256.hash(String(others), "hex").slice(0, 10)}`;
    const hasExtension = !next && !isPageID && /\.[a-z]\w*$/i.test(stem);
    const path = hasExtension ? stem.replace(/(?=\.\w+$)/, digest) : stem + digest + this.#settings.extension;
    return isSafeName(path.slice(1)) ? path : undefined;
  }

  #below({ pathname }: URL): string | undefined {
    let path: string;
    try {
      path = decodeURIComponent(pathname);
    } catch {
      return undefined;
    }
    const { mountPath } = this.#settings;
    return `${path}/`.startsWith(`${mountPath}/`) ? path.slice(mountPath.length) : undefined;
  }

  #urlOf(pathInfo: string, query?: URLSearchParams): URL {
    const { origin, mountPath } = this.#settings;
    return new URL(`${origin}${encodePath(mountPath + pathInfo)}?${query ?? ""}`);
  }

  #link(from: string, to: string): string {
    const { folder, linkPrefix } = this.#settings;
    return linkBetween(folder + from, folder + to, linkPrefix);
  }

  async #write(path: string, content: Iterable<string | Uint8Array> | AsyncIterable<Uint8Array>): Promise<void> {
    const name = (this.#settings.folder + path).slice(1);
    if (!isSafeName(name)) throw new CopalError(`Cannot publish "${name}", which would lie outside the output folder`);
    const file = join(this.options.out, name);
    try {
      mkdirSync(dirname(file), { recursive: true });
      await pipeline(content, createWriteStream(file));
      this.#written.add(name);
    } catch (error) {
      this.#problems.error({ file }, `Cannot write the file: ${messageOf(error)}`);
    }
  }
}
