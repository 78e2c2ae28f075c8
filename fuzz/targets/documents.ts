import { parseTranslations } from "../../src/application/definitions/translations.ts";
import { MANIFEST, readManifest } from "../../src/assembly/manifest.ts";
import { DEFAULT_LIMITS } from "../../src/limits.ts";
import { Problems } from "../../src/problem.ts";
import { readWebApps, WEB_APPS } from "../../src/routing/web-apps.ts";
import { memoryFile, memoryVolume } from "../../src/volume/memory.ts";
import { decodeText } from "../../src/xml/decode.ts";
import { parseXml } from "../../src/xml/parse.ts";
import { check, type Target } from "../target.ts";
import { textsOf } from "./samples.ts";

const ALL_SYNTAX = `<?xml version="1.0" encoding="ISO-8859-1"?>
<!DOCTYPE a [ <!ENTITY e "v"> <!-- ] --> ]>
<a xmlns:r="urn:r" _b='1 &amp; 2'><r:c d="&#x41;"/>t&lt;&#160;&e;<![CDATA[<x>]]><?pi x?><!-- c --><style>p</style></a>`;

const MANIFEST_SAMPLE = `<assembly>
  <basename>com-acme-shop</basename><interface version="1"/><build>59</build>
  <imports>
    com-acme-theme, 1, 59+; com-acme-icons
    <import basename="com-dynamide-lib" interface="1" build="1-100"/>
    <import><name>forms</name><interfaces><interface>2</interface><interface>1</interface></interfaces>
      <builds><build>3</build><build>*</build><build>7</build></builds></import>
  </imports>
  <monitor><allow>acme, joe</allow><deny>*</deny></monitor>
</assembly>`;

const WEB_APPS_SAMPLE = `<web-apps>
  <app><URI>/shop</URI><APPNAME>shop</APPNAME><ASSEMBLY>com-acme-shop-59</ASSEMBLY><HOME>acme</HOME></app>
  <app URI="/" APPNAME="a/b/" SECURE="true" SANDBOX="yes"><ASSEMBLY>shop, 1, 2+</ASSEMBLY></app>
  <app><URI>/Shop/x</URI><APPNAME>x</APPNAME><ASSEMBLY><basename>shop</basename><build>2-4</build></ASSEMBLY></app>
</web-apps>`;

export const xml: Target = {
  samples: () => [
    ...textsOf("test/application/probes/events/*.xml"),
    ALL_SYNTAX,
    ALL_SYNTAX.slice(ALL_SYNTAX.indexOf("<a ")).replace("&e;", ""),
    "<caucho.com><http port=80 ssl/> text <host id=a.test app-dir=/a/b></host></caucho.com>",
    Buffer.from(`\ufeff${WEB_APPS_SAMPLE}`, "utf16le"),
  ],
  run(input) {
    // Whatever is well-formed is lazy syntax too, so the lazy reading comes first.
    parseXml(input, "a.xml", { lazy: true });
    parseXml(input, "a.xml");
  },
};

export const manifest: Target = {
  samples: () => [MANIFEST_SAMPLE, '<assembly basename="a" build="1" monitor="com.dynamide.AssemblyMonitor"/>'],
  run: (input) => readManifest(memoryVolume("a.zip", { [MANIFEST]: input }), DEFAULT_LIMITS, new Problems()),
};

export const webApps: Target = {
  samples: () => [WEB_APPS_SAMPLE],
  run(input) {
    for (const { uri, application } of readWebApps(memoryFile(WEB_APPS, input), DEFAULT_LIMITS, new Problems())) {
      check(!`${uri}/${application}`.split(/[/\\]/).includes(".."), "A mapping climbs out of its folder");
    }
  },
};

export const translations: Target = {
  samples: () => ["# c\n! d\npage.title = Caf\\u00e9 \\\n   <b>é</b>\r\nkey\\ a:b\\n\\\\\nbare\nspace value\n"],
  run: (input) => parseTranslations(decodeText(input)),
};
