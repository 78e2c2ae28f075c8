import { expect, test } from "bun:test";
import { join } from "node:path";
import { manifest } from "../support/assemblies.ts";
import { copal } from "../support/server.ts";
import { BADGE, BADGE_PAGE, rootOf, site, theme, treeOf } from "./support.ts";

const FOLDER = "homes/acme/assemblies/shop";
const THEMES = {
  "assemblies/3.zip": theme("theme-3", BADGE),
  "assemblies/5.zip": theme("theme-5", BADGE),
  "assemblies/9.zip": theme("theme-9", BADGE, { interface: 2 }),
};

test("the audit names open ranges that ran ahead, and newer interfaces that the account may use", async () => {
  const importing = (name, wanted) => [`homes/acme/${name}.zip`, site(`${name}-1`, {}, { imports: [wanted] })];
  const at = rootOf({
    ...THEMES,
    "assemblies/10.zip": theme("theme-10", {}, { interface: 3, extra: "<monitor><deny>*</deny></monitor>" }),
    ...Object.fromEntries([
      importing("ahead", "theme,1,3+"),
      importing("closed", "theme,1,3-5"),
      importing("level", "theme,2,9+"),
    ]),
  });
  const { findings } = JSON.parse((await copal(["audit", "--json", ...at.args])).stdout);
  expect(findings).toMatchObject([
    {
      kind: "later-build",
      assembly: "ahead-1",
      application: "shop",
      import: "theme",
      named: "3+",
      running: { build: 5 },
    },
    { kind: "newer-interface", assembly: "ahead-1", available: { interface: 2, build: 9 } },
    { kind: "newer-interface", assembly: "closed-1" },
  ]);
  expect((await copal(["audit", "ahead", "--upgrade", ...at.args])).stderr).toMatch(/is an archive/);
});

const inManifest = (imports) => [
  "assembly.xml",
  manifest("shop-1").replace("<imports>", `\n<!-- ours -->\n<imports>${imports}`),
];
const inApplication = (item) => [
  "apps/shop/application.xml",
  `<application><pages><page name="home"/></pages><properties><property name="imports"><value><enumeration>
    ${item}</enumeration></value></property></properties></application>`,
];

test.each([
  [inManifest, "\n  theme,1,3+\n", "\n  theme,2,9+\n"],
  [inManifest, "<import>theme, 1</import>", "<import>theme,2,9+</import>"],
  [
    inManifest,
    '<import basename="theme" interface="1" build="3"/>',
    '<import basename="theme" interface="2" build="9+"/>',
  ],
  [
    inManifest,
    "<import><basename>theme</basename><interface><version>1</version></interface><builds><version>3</version></builds></import>",
    "<import><basename>theme</basename><interface>2</interface><builds>9+</builds></import>",
  ],
  [
    inApplication,
    "<item><basename>theme</basename><interface>1</interface></item>",
    "<item><basename>theme</basename><interface>2</interface><build>9+</build></item>",
  ],
])("an upgrade rewrites the import and nothing else (%#)", async (place, before, after) => {
  const [name, text] = place(before);
  const files = Object.entries({ "assembly.xml": manifest("shop-1"), ...BADGE_PAGE, [name]: text });
  const at = rootOf({
    ...THEMES,
    ...Object.fromEntries(files.map(([each, content]) => [`${FOLDER}/${each}`, content])),
  });
  const { stdout } = await copal(["audit", "--upgrade", ...at.args]);
  expect(stdout).toMatch(/^Upgraded acme\/shop-1\/shop to interface 2 of theme/);
  expect(at.read(`${FOLDER}/${name}`)).toBe(place(after)[1]);
});

test("an upgrade that fails test mode is undone", async () => {
  const files = Object.entries({ "assembly.xml": manifest("shop-1", { imports: ["theme,1"] }), ...BADGE_PAGE });
  const lacking = { "assemblies/9.zip": theme("theme-9", {}, { interface: 2 }) };
  const at = rootOf({
    ...THEMES,
    ...lacking,
    ...Object.fromEntries(files.map(([each, text]) => [`${FOLDER}/${each}`, text])),
  });
  const before = treeOf(at.root);
  const { stderr, status } = await copal(["audit", join(at.root, FOLDER), "--upgrade"]);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/acme.badge.*\n.*left as it was/)]);
  expect(treeOf(at.root)).toEqual(before);
});
