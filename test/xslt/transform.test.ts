import { expect, test } from "bun:test";
import { join } from "node:path";
import { applicationXml, pageXml, visit } from "../application/support.ts";
import { tempTree } from "../support/files.ts";

const sheet = (body, more = "") =>
  `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" ${more}>\n${body}</xsl:stylesheet>`;
const root = (body) => `<xsl:template match="/">${body}</xsl:template>`;
const FRUIT = '<all pageTitle="Fruit"><fruit kind="stone">plum</fruit><fruit kind="pome">pear &amp; é</fruit></all>';

async function shown(page, files, options = {}, url = "") {
  const all = {
    "application.xml": applicationXml(),
    "main.xml": pageXml(page),
    "resources/fruit.xml": FRUIT,
    ...files,
  };
  const visitor = await visit(all, options);
  return { ...(await visitor.get(url)), logged: visitor.logged };
}

function transformed(stylesheet, files = {}, options = {}) {
  const body = '$session.transform("resources/xsl/main.xsl", "resources/fruit.xml")';
  return shown({ body }, { "resources/xsl/main.xsl": stylesheet, ...files }, options);
}

test("keys, sorting, numbering and EXSLT work, and text stays escaped", async () => {
  const { html } = await transformed(
    sheet(
      `<xsl:key name="kinds" match="fruit" use="@kind"/><xsl:variable name="list"><n>2</n><n>3</n></xsl:variable>
      ${root(`<xsl:for-each select="//fruit"><xsl:sort select="."/><p><xsl:number format="i. "/><xsl:value-of select="key('kinds', @kind)"/></p></xsl:for-each>
      <b><xsl:value-of select="format-number(sum(exsl:node-set($list)/n), '0.00')"/></b>`)}`,
      'xmlns:exsl="http://exslt.org/common" exclude-result-prefixes="exsl"',
    ),
  );
  expect(html).toContain("<p>ii. pear &amp; é</p><p>i. plum</p><b>5.00</b>");
  expect(html).not.toContain("<?xml");
});

test("include, import and document() read the search path, in each file's own encoding", async () => {
  const main = `<xsl:import href="../base%20one.xsl"/><xsl:include href="/resources/root.xsl"/>
    <xsl:template match="fruit">[<xsl:apply-imports/>]</xsl:template>`;
  const { text } = await transformed(sheet(main), {
    "resources/base one.xsl": sheet('<xsl:template match="fruit"><xsl:value-of select="@kind"/></xsl:template>'),
    "resources/root.xsl": sheet(root(`<xsl:apply-templates/><xsl:value-of select="document('old.xml')"/>`)),
    "resources/old.xml": Buffer.from('<?xml version="1.0" encoding="windows-1252"?><a>caf\xe9</a>', "latin1"),
  });
  expect(text).toBe("[stone][pome]café");
});

test("no file of the machine and no URL is read or written", async () => {
  const folder = tempTree({ "secret.xml": "<a>secret</a>" });
  const secret = join(folder, "secret.xml");
  const names = [secret, `file://${secret}`, `../../../../../../..${secret}`, "data:text/xml,secret"];
  const reads = names.map((name) => `<xsl:value-of select="document('${name}')"/>`).join("");
  const { text, logged } = await transformed(sheet(root(`[${reads}<xsl:value-of select="document('entity.xml')"/>]`)), {
    "resources/xsl/entity.xml": `<!DOCTYPE a [<!ENTITY e SYSTEM "file://${secret}">]><a>&e;</a>`,
  });
  expect(text).toBe("[]");
  expect(logged.join()).toContain("is not on the search path");
  const write = root(`<exsl:document href="${folder}/out.xml"><a/></exsl:document>`);
  const written = await transformed(
    sheet(write, 'xmlns:exsl="http://exslt.org/common" extension-element-prefixes="exsl"'),
  );
  expect(written.status).toBe(500);
  expect(await Bun.file(join(folder, "out.xml")).exists()).toBe(false);
});

test.each([
  [root('\n<xsl:value-of select="((("/>'), /main\.xsl:3.*could not compile select expression/],
  [root('\n<xsl:value-of select="$none"/>'), /main\.xsl:3.*'none' has not been declared/],
  [root("<xsl:valueof/>"), /main\.xsl:2.*unknown xsl:valueof/],
  [root("\n\n<p></b>"), /main\.xsl:4.*tag mismatch/],
  ['<xsl:include href="gone.xsl"/>', /main\.xsl:2.*"resources\/xsl\/gone.xsl" is not on the search path/],
  [root('<xsl:message terminate="yes">Out of season</xsl:message>'), /main\.xsl.*Out of season/],
  [root('<p><xsl:apply-templates select="."/></p>'), /main\.xsl.*(too deeply|recursion)/],
])("a fault names its file, line and cause: %s", async (body, message) => {
  expect((await transformed(sheet(body))).failure.detail).toMatch(message);
});

test("an empty file is named as such", async () => {
  expect((await transformed("\n")).failure.detail).toMatch(/main\.xsl.*the file is empty/);
});

test("a stylesheet is stopped at the script limits", async () => {
  const again = (value) =>
    `<xsl:apply-templates select="."><xsl:with-param name="n" select="${value}"/></xsl:apply-templates>`;
  const recursive = (body) => sheet(root(`<xsl:param name="n" select="60"/>${body}`));
  const slow = recursive(`<xsl:if test="$n > 0">${again("$n - 1").repeat(2)}</xsl:if>`);
  expect((await transformed(slow, {}, { limits: { scriptTime: 500 } })).failure.detail).toContain("script-time");
  const large = recursive(again("concat($n, $n)"));
  expect((await transformed(large, {}, { limits: { scriptMemory: 32 << 20 } })).failure.detail).toContain(
    "script-memory",
  );
});

test("the files may come in either order, and parameters are strings", async () => {
  const onOutput = `event.returnSource(session.transform("resources/fruit.xml", "a.xsl", { who: event.getQueryParam("who") }))`;
  const files = {
    "a.xsl": `<!-- <a> -->${sheet(`<xsl:param name="who"/>${root('<p><xsl:value-of select="$who"/></p>')}`)}`,
  };
  const who = `'"<b>, count(/*)`;
  const { html } = await shown({ events: { onOutput: ["javascript", onOutput] } }, files, {}, `?who=${who}`);
  expect(html).toContain(`<p>'"&lt;b&gt;, count(/*)</p>`);
});

test("dynamide:template expands WebMacro, with the current element", async () => {
  const template = `<dm:template><![CDATA[
    #set $node = $TemplateState.getSaxonContext().getContextNodeInfo()
    <i>$node.getAttributeValue("", "kind")/$template.outputChildren($node)/$session.getAppname()</i>]]></dm:template>`;
  const namespace = 'xmlns:dm="http://example.test/java/com.dynamide.xsl.DynamideExtensionElementFactory"';
  const { text } = await transformed(sheet(`<xsl:template match="fruit[1]">${template}</xsl:template>`, namespace));
  expect(text).toMatch(/^stone\/plum\/shop\s*pear/);
});

test("the xsl widget expands its result on request", async () => {
  const widget = { type: "com.dynamide.xsl", xml: "resources/fruit.xml", xsl: "a.xsl" };
  const widgets = { plain: widget, expanded: { ...widget, expandResult: "true" } };
  const { text } = await shown({ widgets }, { "a.xsl": sheet(root("<p>$pageID</p>")) });
  expect(text).toMatch(/^\$pageID\s+main$/);
});

test("xmltopic navigates, and its cache never holds a visitor's values", async () => {
  const topic = { type: "com.dynamide.xmltopic", xslDefault: "a.xsl", expandResult: "true", cache: "inApplication" };
  const visitor = await visit({
    "application.xml": applicationXml(),
    "main.xml": pageXml({
      widgets: { topic },
      events: { onOutput: 'event.sender.getWidget("topic").call("navigate", "fruit");' },
      body: "$page.topic.topicTitle {{topic}}",
    }),
    "resources/fruit.xml": FRUIT,
    "a.xsl": sheet(root("<xsl:message>ran</xsl:message><p>$session.getQueryParam('who')</p>")),
  });
  expect((await visitor.get("?who=Ann")).text).toMatch(/^Fruit\s+Ann$/);
  expect((await visitor.get("?who=Bo")).text).toMatch(/^Fruit\s+Bo$/);
  expect(visitor.logged).toEqual(["INFO shop: a.xsl: ran"]);
});
