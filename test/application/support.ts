import { join } from "node:path";
import { loadApplication } from "../../src/application/application.ts";
import { builtInLibrary } from "../../src/application/library/volume.ts";
import { SearchPath } from "../../src/assembly/search-path.ts";
import { DEFAULT_LIMITS } from "../../src/limits.ts";
import { DirectoryVolume } from "../../src/volume/directory.ts";
import { memoryVolume } from "../../src/volume/memory.ts";

const cdata = (text) => `<![CDATA[${text}]]>`;

/** A value that starts with `<value`, `<defaultValue` or `<datatype` is the property's XML. */
export function properties(values) {
  const content = (value) => (/^<(value|defaultValue|datatype)/.test(value) ? value : `<value>${cdata(value)}</value>`);
  const each = Object.entries(values).map(([name, value]) => `<property name="${name}">${content(value)}</property>`);
  return `<properties>${each.join("")}</properties>`;
}

/** Handlers are in BeanShell unless given as `[language, code]`. */
export function handlers(events) {
  return Object.entries(events)
    .map(([name, given]) => [name, ...(Array.isArray(given) ? given : ["beanshell", given])])
    .map(([name, language, code]) => `<event name="${name}" language="${language}">${cdata(code)}</event>\n`)
    .join("");
}

/** `fields` maps a name to its value, or to its properties. */
export function applicationXml({ pages = ["main"], fields = {}, events = {}, ...rest } = {}) {
  const declared = Object.entries(fields).map(
    ([name, field]) =>
      `<field name="${name}">${properties(typeof field === "string" ? { value: field } : field)}</field>`,
  );
  const listed = pages.map((name) => `<page name="${name}"/>`);
  return `<application>\n${handlers(events)}<fields>${declared.join("")}</fields><pages>${listed.join("")}</pages>${properties(rest)}</application>`;
}

/** `widgets` maps an id to its properties. In `body`, `{{id}}` is a placeholder; without one, all widgets are shown. */
export function pageXml({ widgets = {}, events = {}, body = undefined, ...rest } = {}) {
  const declared = Object.entries(widgets).map(([id, values]) => `<widget id="${id}">${properties(values)}</widget>\n`);
  const shown =
    body ??
    Object.keys(widgets)
      .map((id) => `{{${id}}}`)
      .join("");
  const markup = `<html><body>${shown.replace(/\{\{(\w+)\}\}/g, '<span class="widget" id="$1"/>')}</body></html>`;
  return `<page>\n${handlers(events)}<widgets>${declared.join("")}</widgets>${properties(rest)}\n<htmlsrc>${cdata(markup)}</htmlsrc></page>`;
}

export function widgetXml(template, { events = {}, more = "", ...rest } = {}) {
  return `<widget>${more}${properties(rest)}\n${handlers(events)}<htmlsrc>${cdata(template)}</htmlsrc></widget>`;
}

export function servicesFor({ limits = {}, ...rest } = {}) {
  const logged = [];
  return {
    logged,
    limits: { ...DEFAULT_LIMITS, scriptTime: 30_000, ...limits },
    dev: false,
    log: (level, message) => logged.push(`${level} ${message}`),
    databases: undefined,
    sessionStore: undefined,
    liveSessions: new Map(),
    ...rest,
  };
}

/** An application `shop` of account `acme`, from files or a volume, that imports the built-in library. */
export function mountOf(files, spec = {}) {
  const volume = files.locator ? files : memoryVolume("shop.zip", files);
  const searchPath = new SearchPath([
    { role: "application", assembly: "com-acme-shop-1", volume, prefix: "" },
    { role: "import", assembly: "com-dynamide-lib-100", volume: builtInLibrary(), prefix: "" },
  ]);
  const defaults = {
    id: "acme/shop",
    revision: "1",
    account: "acme",
    name: "shop",
    assembly: { basename: "com-acme-shop", interface: 1, build: 1 },
    imports: [{ basename: "com-dynamide-lib", interface: 1, build: 100 }],
    places: searchPath.locate(),
    mappings: [],
    contextFile: undefined,
  };
  return { spec: { ...defaults, ...spec }, searchPath };
}

/** A visitor who keeps cookies. Assign `application` to send the next request to another one. */
export class Visitor {
  cookie = "";

  constructor(
    public application,
    public mountPath = "/shop",
  ) {}

  get(url = "", headers = {}) {
    return this.send("GET", url, { headers });
  }

  post(form, { url = "", headers = {} } = {}) {
    const body = Buffer.from(String(new URLSearchParams(form)));
    return this.send("POST", url, {
      body,
      headers: { "content-type": "application/x-www-form-urlencoded", ...headers },
    });
  }

  /** `url` is below the mount. */
  async send(method, url, { headers = {}, ...rest } = {}) {
    const [pathInfo, query = ""] = url.split("?");
    const response = await this.application.handle({
      method,
      origin: "http://shop.test",
      mountPath: this.mountPath,
      pathInfo,
      query,
      headers: { ...(this.cookie && { cookie: this.cookie }), ...headers },
      body: undefined,
      clientAddress: "127.0.0.1",
      user: undefined,
      ...rest,
    });
    const received = new Headers(response.headers);
    this.cookie =
      received
        .getSetCookie()
        .find((each) => each.startsWith("copal"))
        ?.split(";")[0] ?? this.cookie;
    const html = Buffer.from(response.body).toString();
    return { ...response, headers: received, html, text: html.replace(/<[^>]*>/g, "").trim() };
  }
}

/** Loads an application, and gives a visitor to it. `options` go to `servicesFor`, unless `services` is among them. */
export async function visit(
  files,
  { mountPath = undefined, spec: overrides = {}, services = undefined, ...options } = {},
) {
  const { spec, searchPath } = mountOf(files, overrides);
  const lent = services ?? servicesFor(options);
  return Object.assign(new Visitor(await loadApplication(spec, searchPath, lent), mountPath), { logged: lent.logged });
}

/** A visitor to one of the applications in `probes/`. */
export function probe(name, options = {}) {
  return visit(new DirectoryVolume(join(import.meta.dir, "probes", name)), options);
}

/** An application of one page, `main`. */
export function onePage(page, application = {}, files = {}) {
  return { "application.xml": applicationXml(application), "main.xml": pageXml(page), ...files };
}

/** Two small widget types, so that tests of the runtime do not depend on the library's markup. */
export const PLAIN_WIDGETS = {
  "resources/widgets/input.xml": widgetXml(
    '<input name="$widget.fieldID" value="$widget.value"/>[$widget.caption|$widget.value|$widget.errorMessage]',
  ),
  "resources/widgets/button.xml": widgetXml(
    '$session.registerSubmitAction("$pageID\\_$widget.ID", "$widget.action")<button name="$pageID\\_$widget.ID"></button>',
  ),
};
