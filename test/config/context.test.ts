import { expect, test } from "bun:test";
import { loadConfiguration } from "../../src/config/load.ts";
import { tempTree } from "../support/files.ts";

const context = (databases) => `<context><conf><Databases>\n${databases}</Databases></conf></context>`;
const load = (files) => loadConfiguration({ environment: {}, overrides: { root: tempTree(files) } });

test("the root's conf/context.xml grants databases, and a home's does not", () => {
  const { databases, problems } = load({
    "conf/context.xml": context(`<orders URI="jdbc:postgresql:orders" user="u" password="p" account="acme, globex"/>
      <stray uri="jdbc:mysql://db/stray"/>`),
    "homes/acme/context.xml": context('<own uri="sqlite:/etc/other.sqlite" account="acme"/>'),
  });
  expect(databases).toMatchObject([
    { name: "orders", url: "jdbc:postgresql:orders", user: "u", password: "p", accounts: ["acme", "globex"] },
  ]);
  expect(problems).toMatchObject([
    { severity: "warning", line: 3, message: expect.stringContaining("needs account=") },
  ]);
});

test("a context.xml that is not well formed is a problem at its line", () => {
  const { problems } = load({ "conf/context.xml": context("<orders>") });
  expect(problems).toMatchObject([{ severity: "error", file: expect.stringContaining("context.xml"), line: 2 }]);
});
