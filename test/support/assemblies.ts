import { zipOf } from "./files.ts";

/** An assembly.xml for `name-build`. Imports are written as `name,interface,builds`. */
export function manifest(identity, { interface: level = 1, imports = [], extra = "" } = {}) {
  const [, basename, build] = /^(.*)-(\d+)$/.exec(identity);
  const list = imports.map((text) => `<import>${text}</import>`).join("");
  return `<assembly><basename>${basename}</basename><interface>${level}</interface><build>${build}</build><imports>${list}</imports>${extra}</assembly>`;
}

export function assemblyZip(identity, files = {}, options = {}) {
  return zipOf({ "assembly.xml": manifest(identity, options), ...files });
}

/** A web-apps.xml, with an entry on each line. An entry is `[URI, APPNAME, ASSEMBLY, HOME, more XML]`. */
export function webApps(...entries) {
  const element = (name, text) => (text ? `<${name}>${text}</${name}>` : "");
  const lines = entries.map(
    ([uri, name, assembly, home, extra = ""]) =>
      `<app>${element("URI", uri)}${element("APPNAME", name)}${element("ASSEMBLY", assembly)}${element("HOME", home)}${extra}</app>`,
  );
  return ["<web-apps>", ...lines, "</web-apps>", ""].join("\n");
}

/** A zip with the static site `site`, whose front page is `text`. */
export function siteZip(identity, text = identity, files = {}, options = {}) {
  return assemblyZip(identity, { "apps/site/resources/static/index.html": text, ...files }, options);
}

/** A resource root in which acme's site at `/` serves `files` by their names. */
export function staticRoot(files) {
  const named = Object.entries(files).map(([name, file]) => [`apps/site/resources/static/${name}`, file]);
  return {
    "homes/acme/site.zip": assemblyZip("site-1", Object.fromEntries(named)),
    "homes/acme/web-apps.xml": webApps(["/", "site", "site"]),
  };
}
