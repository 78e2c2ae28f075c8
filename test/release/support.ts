import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { readConfiguration } from "../../src/cli/site-options.ts";
import { LocalStore } from "../../src/release/local-store.ts";
import { StoredReleases } from "../../src/release/stored-releases.ts";
import { Viewer } from "../../src/release/view.ts";
import { assemblyZip, webApps } from "../support/assemblies.ts";
import { tempTree } from "../support/files.ts";

/** A static site at `/shop`, whose front page is its identity. */
export function site(identity, files = {}, options = {}) {
  const own = { "web-apps.xml": webApps(["/shop", "shop"]), "apps/shop/resources/static/index.html": identity };
  return assemblyZip(identity, { ...own, ...files }, options);
}

export function theme(identity, files = {}, options = {}) {
  return assemblyZip(identity, { "resources/css/theme.css": identity, ...files }, options);
}

/** The files of an application `shop` with one page. */
export function pageFiles(html, widgets = "") {
  return {
    "web-apps.xml": webApps(["/shop", "shop"]),
    "apps/shop/application.xml":
      '<application><fields><field name="note"/></fields><pages><page name="home"/></pages></application>',
    "apps/shop/home.xml": `<page><widgets>${widgets}</widgets><htmlsrc><![CDATA[${html}]]></htmlsrc></page>`,
  };
}

/** A widget type, and a page that uses it. */
export const BADGE = {
  "resources/widgets/acme.badge.xml": "<widget><htmlsrc><![CDATA[<b>new</b>]]></htmlsrc></widget>",
};
export const BADGE_PAGE = pageFiles(
  '<span class="widget" id="b"/>',
  '<widget id="b"><property name="type"><value>acme.badge</value></property></widget>',
);

export function fileOf(bytes, name = "release.zip") {
  return join(tempTree({ [name]: bytes }), name);
}

/** Every file and folder below a folder, with its content. */
export function treeOf(folder) {
  const names = existsSync(folder) ? readdirSync(folder, { recursive: true }).sort() : [];
  const contentOf = (path) => (statSync(path).isFile() ? readFileSync(path, "latin1") : "(folder)");
  return Object.fromEntries(names.map((name) => [name, contentOf(join(folder, name))]));
}

/** A resource root with no state directory yet, and the releases of it. */
export function rootOf(files = {}, options = {}) {
  const [root, state] = [tempTree(files), join(tempTree(), "state")];
  const configuration = readConfiguration({ root, state, ...options });
  const releases = new StoredReleases(LocalStore.of(configuration), () => configuration);
  const asked = (request) => ({ actor: "ann", account: request.shared ? undefined : "acme", ...request });
  return {
    root,
    state,
    args: ["--root", root, "--state", state],
    releases,
    deploy: (bytes, request = {}) => releases.deploy(fileOf(bytes), asked(request)),
    rollback: (basename, request = {}) => releases.rollback(asked({ basename, ...request })),
    undeploy: (assembly, request = {}) => releases.undeploy(asked({ assembly, ...request })),
    read: (name) => readFileSync(join(root, name), "utf8"),
    has: (name) => existsSync(join(root, name)),
    /** The account and the builds that a server would run at each path. */
    async serving(...paths) {
      await using viewer = new Viewer(root, configuration);
      const [space] = (await viewer.view()).spaces;
      return paths.map((path) => {
        const application = space.match(`${path}/`)?.mount.application;
        const builds = application && [application.assembly, ...application.imports];
        return builds && `${application.account} ${builds.map((it) => `${it.basename}-${it.build}`).join(" ")}`;
      });
    },
    /** The text of the refusal that a change meets, having made sure that it changed nothing. */
    async refusal(change) {
      const before = JSON.stringify(treeOf(root));
      const error = await change().then(
        ({ summary }) => Promise.reject(new Error(`Not refused: ${summary}`)),
        (thrown) => thrown,
      );
      if (JSON.stringify(treeOf(root)) !== before) throw new Error("A refused change left a trace");
      const problems = error.problems?.map(({ file, line, message }) => `${file}:${line}: ${message}`) ?? [];
      return [`${error.kind}: ${error.message}`, ...problems].join("\n");
    },
  };
}
