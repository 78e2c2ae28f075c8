import { join } from "node:path";
import { SqliteUserStore } from "../../src/admin/users/sqlite-store.ts";
import { StoredUsers } from "../../src/admin/users/stored-users.ts";
import { assemblyZip, webApps } from "../support/assemblies.ts";
import { tempTree } from "../support/files.ts";
import { request, startServer } from "../support/server.ts";

export const PASSWORD = "correct horse";

/** Runs `act` on the users of a folder's state directory. */
export async function withUsers(folder, act) {
  const store = new SqliteUserStore(join(folder, "state"));
  try {
    return await act(new StoredUsers(store), store);
  } finally {
    await store.close();
  }
}

/** Adds users, each with roles written as `ROLE@account`, and gives a token for each. */
export function addUsers(folder, rolesByName, { password = PASSWORD } = {}) {
  return withUsers(folder, async (users) => {
    const tokens = {};
    for (const [name, written] of Object.entries(rolesByName)) {
      const roles = written.split(" ").map((it) => ({ role: it.split("@")[0], account: it.split("@")[1] }));
      await users.add({ name, password: password ?? undefined, roles });
      tokens[name] = (await users.createToken(name, {})).token;
    }
    return tokens;
  });
}

/** A static site at `uri`, whose front page is its own name. */
export function siteZip(identity, uri, options = {}) {
  const files = { "apps/site/resources/static/index.html": identity, "web-apps.xml": webApps([uri, "site"]) };
  return assemblyZip(identity, { ...files, ...options.files }, options);
}

export const STAFF = {
  root: "ROOT_ADMIN",
  admin: "LOCAL_ADMIN@acme",
  dev: "DEVELOPER@acme",
  reader: "USER@acme",
  visitor: "customer@acme",
  rival: "LOCAL_ADMIN@zenith",
};

/** Two accounts, each with a site on a shared theme. acme's follows the highest build, and zenith's is pinned. */
export function twoAccounts(files = {}) {
  const imports = ["theme,1,1+"];
  return tempTree({
    "resource-root/assemblies/theme-1.zip": assemblyZip("theme-1"),
    "resource-root/assemblies/theme-2.zip": assemblyZip("theme-2"),
    "resource-root/homes/web-apps.xml": webApps(),
    "resource-root/homes/acme/web-apps.xml": webApps(["/shop", "site", "shop"]),
    "resource-root/homes/acme/assemblies/shop-1.zip": siteZip("shop-1", "/shop", { imports }),
    "resource-root/homes/acme/assemblies/shop-2.zip": siteZip("shop-2", "/shop", { imports }),
    "resource-root/homes/zenith/web-apps.xml": webApps(["/vault", "site", "hush-1"]),
    "resource-root/homes/zenith/assemblies/hush-1.zip": siteZip("hush-1", "/vault", { imports }),
    ...files,
  });
}

/** Serves a folder with an admin port. `call(token, "POST /deploy?account=a", body)` sends JSON, or bytes as a zip. */
export async function startAdmin(folder, args = []) {
  const server = await startServer(["--admin-port", "0", ...args], { cwd: folder });
  const call = async (token, route, body = undefined, options = {}) => {
    const [method, path] = route.split(" ");
    const isZip = body instanceof Uint8Array;
    const headers = {
      ...(token && { authorization: `Bearer ${token}` }),
      ...(body !== undefined && { "content-type": isZip ? "application/zip" : "application/json" }),
      ...options.headers,
    };
    const bytes = isZip || typeof body === "string" ? body : JSON.stringify(body);
    const reply = await request(server.adminPort, `/api/v1${path}`, { method, ...options, headers, body: bytes });
    return { ...reply, json: reply.text ? JSON.parse(reply.text) : undefined };
  };
  return { ...server, call, adminUrl: `http://127.0.0.1:${server.adminPort}` };
}
