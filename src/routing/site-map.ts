import { identityOf } from "../assembly/identity.ts";
import { type Host, spacesOf } from "./host.ts";

/** Something that a host serves at a path. */
export interface Listing {
  /** With a slash at its end. */
  readonly path: string;
  /** Such as `shop in com-acme-shop-3`, or a web-app's archive. */
  readonly serves: string;
  readonly account: string | undefined;
}

/** Each web-app and working mount of a host, at the plainest path that reaches it. */
export function* listingsOf(host: Host): Generator<Listing> {
  for (const { contextPath, config, documents } of host.webApps.values()) {
    if (documents) yield { path: `${contextPath}/`, serves: documents.locator.path, account: config.account };
  }
  for (const { space, contextPath } of spacesOf(host)) {
    // The global file and a home may map one application at one URI.
    const listed = new Set<string>();
    for (const mount of space.mounts) {
      const { application, account } = mount;
      const path = application && space.pathsOf(mount).find((each) => !listed.has(each));
      if (!application || path === undefined) continue;
      listed.add(path);
      yield {
        path: `${contextPath}${path}/`,
        serves: `${application.name} in ${identityOf(application.assembly)}`,
        // The accounts inside a war are its author's invention.
        account: space.config.inside ? host.webApps.get(contextPath)?.config.account : account,
      };
    }
  }
}
