import { readFileSync } from "node:fs";
import { assemblyZip, siteZip, webApps } from "../test/support/assemblies.ts";
import { tempTree } from "../test/support/files.ts";

/** Text that compresses about as well as a real stylesheet. */
export function stylesheet(size: number): string {
  const rule = (index: number): string =>
    `.c${index} { color: #${Bun.hash.crc32(`${index}`).toString(16)}; margin: ${index % 17}px }\n`;
  return Array.from({ length: size / 20 }, (_, index) => rule(index))
    .join("")
    .slice(0, size);
}

export const SMALL = stylesheet(4096);
export const SMALL_PATH = "/css/small.css";

export function times<Item>(count: number, make: (index: number) => Item): Item[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

function probe(name: string): string {
  return readFileSync(`${import.meta.dir}/../test/application/probes/bench/${name}`, "utf8");
}

/** The eight-widget page, with `events` added to it. */
export function pageFiles(name: string, events = ""): Record<string, string> {
  return {
    [`apps/${name}/application.xml`]: probe("application.xml"),
    [`apps/${name}/form.xml`]: probe("form.xml").replace("</dynamideForm>", `${events}</dynamideForm>`),
  };
}

export const SCRIPT_EVENT = `<event name="form_beforeOutput" language="javascript"><![CDATA[
  session.setFieldValue("qty", String(Number(session.getFieldValue("qty")) * 14));
]]></event>`;

/** A site at `/` whose stylesheets come from an imported theme, and the page at `/page` and `/scripted`. */
export function smallRoot(stylesheets: Readonly<Record<string, string>> = {}): string {
  const files = Object.entries({ [SMALL_PATH]: SMALL, ...stylesheets }).map(([path, text]) => [
    `resources${path}`,
    text,
  ]);
  const pages = { ...pageFiles("page"), ...pageFiles("scripted", SCRIPT_EVENT) };
  return tempTree({
    "assemblies/theme.zip": assemblyZip("theme-1", Object.fromEntries(files)),
    "homes/acme/site.zip": siteZip("site-1", "front", pages, { imports: ["theme", "com-dynamide-lib"] }),
    "homes/acme/web-apps.xml": webApps(
      ["/", "site", "site"],
      ["/page", "page", "site"],
      ["/scripted", "scripted", "site"],
    ),
  });
}

const DEPTH = 20;

/** A host, an account and an assembly for each site. Each finds the small file in the last of its 20 imports. */
export function manySites(count: number): { folder: string; conf: string; hosts: string[] } {
  const imports = times(DEPTH, (index) => `lib${index}`);
  const libraries = imports.map((name, index) => [
    `root/assemblies/${name}.zip`,
    assemblyZip(`${name}-1`, index === DEPTH - 1 ? { [`resources${SMALL_PATH}`]: SMALL } : {}),
  ]);
  const accounts = times(count, (index) => `a${index}`);
  const homes = accounts.flatMap((name) => [
    [`root/homes/${name}/site.zip`, siteZip("site-1", name, {}, { imports })],
    [`root/homes/${name}/web-apps.xml`, webApps(["/", "site", "site"])],
  ]);
  const hosts = accounts.map((name) => `<host id="${name}.test" account="${name}"/>`).join("\n");
  const folder = tempTree({
    ...Object.fromEntries([...libraries, ...homes]),
    "resin.conf": `<resin><cluster resource-root="root">${hosts}</cluster></resin>`,
  });
  return { folder, conf: `${folder}/resin.conf`, hosts: accounts.map((name) => `${name}.test`) };
}
