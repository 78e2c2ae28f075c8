import { hostKey } from "./host-name.ts";
import { Block } from "./syntax/block.ts";
import type { Setting } from "./syntax/setting.ts";
import type { DatabaseGrant, OutboundGrant } from "./types.ts";

/** `account` is that of the enclosing host, which a grant that names none goes to. */
export function databasesIn(level: Block, account?: string): DatabaseGrant[] {
  return level.each("database", (setting) => {
    // The rest of the element tunes a Java connection pool.
    const outer = Block.of(setting);
    const block = new Block([...outer.settings, ...outer.all("driver").slice(0, 1).flatMap(driverSettingsOf)]);
    const name = outer.need(setting, "jndi-name", "name").text();
    const url = block.need(setting, "url", "URL").text();
    if (setting.scope.reading.confinement && !/^(jdbc:)?sqlite:$/i.test(url)) {
      setting.warn(
        `A file in an archive cannot configure a database, so "${name}" is ignored: grant it in the host mapping file`,
      );
      return [];
    }
    const password = block.last("password");
    return {
      name: name.replace(/^java:comp\/env\//, ""),
      url,
      user: block.text("user") || undefined,
      password: (password?.child("Password") ?? password)?.text() || undefined,
      accounts: accountsIn(outer, account),
      at: setting.at,
    };
  });
}

function driverSettingsOf(driver: Setting): Setting[] {
  return Block.of(driver).settings.flatMap((setting) =>
    setting.name === "init-param" ? Block.of(setting).settings : [setting],
  );
}

export function outboundIn(level: Block, account?: string): OutboundGrant[] {
  return level.each("outbound", (setting) => {
    const block = Block.of(setting);
    block.need(setting, "host");
    const hosts = block.all("host").flatMap((host) =>
      host.words().map((word) => {
        const key = hostKey(word);
        return key && !key.startsWith(":") ? key : host.refuse("name, name:port or *.name");
      }),
    );
    const accounts = accountsIn(block, account);
    if (accounts.length === 0) setting.fail('<outbound> needs an account: name one, or write account="*" for all');
    block.finishStrictly(setting.name);
    return { hosts, accounts };
  });
}

function accountsIn(block: Block, fallback: string | undefined): string[] {
  const named = block.all("account").flatMap((setting) => setting.words());
  return named.length > 0 || fallback === undefined ? named : [fallback];
}
