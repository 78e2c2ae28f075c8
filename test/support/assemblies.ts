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
