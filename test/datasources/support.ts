import { afterEach } from "bun:test";
import { openDatabases } from "../../src/data/open-databases.ts";
import { applicationXml, pageXml, servicesFor, visit, widgetXml } from "../application/support.ts";
import { grantOf } from "../data/support.ts";
import { tempTree } from "../support/files.ts";

const INPUT = widgetXml('<input name="$widget.fieldID" value="$widget.value"/>');

/** Gives a function that loads a one-page application, whose database "shop" is at `url` and has run `setup`. */
export function applications() {
  const pools = [];
  afterEach(() => {
    for (const pool of pools.splice(0)) pool.close();
  });
  return async (page, { url = "sqlite:", setup = [], files = {}, application = {}, ...options } = {}) => {
    const services = servicesFor(options);
    const { limits } = services;
    services.databases = openDatabases({ account: "acme", stateDirectory: tempTree(), grants: [grantOf(url)], limits });
    pools.push(services.databases);
    const sql = (text) => {
      const databases = services.databases.forRequest({ budget: { whilePaused: (wait) => wait() } });
      return databases.get("shop").execute(text).rows;
    };
    for (const statement of setup) sql(statement);
    const all = {
      "application.xml": applicationXml(application),
      "main.xml": pageXml(page),
      "input.xml": INPUT,
      ...files,
    };
    return Object.assign(await visit(all, { services }), { sql });
  };
}

/** The text of each cell of a page's tables, by row. */
export function cellsOf({ html, failure }) {
  if (failure) throw new Error(failure.detail);
  const texts = (row) =>
    [...row.matchAll(/<t[dh]\b[^>]*>(.*?)<\/t[dh]>/gs)].map(([, cell]) => cell.replace(/<[^>]*>/g, "").trim());
  return [...html.matchAll(/<tr\b.*?<\/tr>/gs)].map(([row]) => texts(row));
}

export function follow(visitor, { html }, text) {
  const [, href] = new RegExp(`<a [^>]*?href="([^"]*)"[^>]*>${text}</a>`).exec(html);
  return visitor.get(href.replaceAll("&amp;", "&").slice(visitor.mountPath.length));
}

/** Presses the navigator's Save, sending the page's inputs as a browser would. */
export function save(visitor, { html }, typed = {}) {
  const inputs = html.matchAll(/<(?:input|button)\b[^>]*? name="([^"]*)" value="([^"]*)"/g);
  return visitor.post({ ...Object.fromEntries(inputs.map(([, name, value]) => [name, value])), ...typed });
}
