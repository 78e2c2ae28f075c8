import { expect, test } from "bun:test";
import fc from "fast-check";
import { toHtml } from "../../../src/languages/model/escape.ts";
import { MarkupBuilder } from "../../../src/languages/model/markup.ts";

/** Puts outside text in place of each `@`. */
function page(template, ...texts) {
  const builder = new MarkupBuilder();
  for (const [index, part] of template.split("@").entries())
    builder.add(index > 0 ? texts[index - 1] : "").markup(part);
  return toHtml(builder.build());
}

/** The elements and attribute names that an independent parser finds. */
function outline(document) {
  const found = [];
  const element = (each) => void found.push([each.tagName, ...[...each.attributes].map(([name]) => name)].join(" "));
  new HTMLRewriter().on("*", { element }).transform(document);
  return found;
}

const awkward = fc.string({
  minLength: 1,
  unit: fc.constantFrom(
    ..."<>\"'`=/\\ \n&;-!${}()*a\u2028\uffff",
    "</script>",
    "</style>",
    "</textarea>",
    "-->",
    "<img ",
    " onload=",
  ),
});

test.each([
  ["<p>@</p>", "a<b & 'c'", "<p>a&lt;b &amp; &#39;c&#39;</p>"],
  ["<a title=@>", "a b", "<a title=a&#32;b>"],
  ['<a href="@">', "https://a.test/?x=1&y=2", '<a href="https://a.test/?x=1&amp;y=2">'],
  ['<a href="/find?q=@">', "a&admin=1", '<a href="/find?q=a%26admin=1">'],
  ['<a href="@">', " Java\tScript:go()", '<a href="#unsafe-text">'],
  ['<a href="java@">', "script:go()", '<a href="java#unsafe-text">'],
  ["<iframe src='@'>", "data:text/html,x", "<iframe src='#unsafe-text'>"],
  ['<meta content="0; url=@">', "javascript:go()", '<meta content="0; url=#unsafe-text">'],
  ['<script src="@/a.js">', "/shop", '<script src="/shop/a.js">'],
  ['<script src="https://cdn.test/@">', "a.js", '<script src="https://cdn.test/a.js">'],
  ['<script src="@">', "https://other.test/a.js", '<script src="#unsafe-text">'],
  ['<script src="/@">', "\\other.test/a.js", '<script src="/#unsafe-text">'],
  ['<base href="https://a.test@">', ".other.test/", '<base href="https://a.test#unsafe-text">'],
  ["<script>n = @</script>", "go()", '<script>n = "go\\u0028\\u0029"</script>'],
  ["<a onclick=\"f('@')\">", "'", "<a onclick=\"f('\\u0027')\">"],
  ['<p style="color: @">', "#fff", '<p style="color: #fff">'],
  ['<p style="color: @">', "red; position: fixed", '<p style="color: unsafe-text">'],
  ["<svg><style>'<b id=@>'</style>", "a b=c", "<svg><style>'<b id=unsafe-text>'</style>"],
  ["<svg><script><![CDATA[a<b; '@']]></script>", "c", "<svg><script><![CDATA[a<b; 'c']]></script>"],
  ["<svg><style>'<@'</style>", "a b=c", "<svg><style>'<unsafe-text'</style>"],
  ["<input @>", "checked", "<input checked>"],
  ["<input @>", "onfocus=go()", "<input unsafe-text>"],
])("in %s, the text %j is printed safely", (template, text, expected) => {
  expect(page(template, text)).toBe(expected);
});

test.each([
  "<p>@@</p>",
  "<p title=\"@\" lang='@'>",
  "<p title=@ lang=@>",
  "<!-- @@ -->",
  "<svg><xmp>@</svg><p title=@>",
  "<textarea>@</textarea><title>@</title>",
  "<script>a = '@'; b = @</script>",
  "<style>p { color: @; content: '@' }</style>",
  '<a href="@" onclick="f(@)">',
  '<iframe srcdoc="<p>@</p>@"></iframe>',
])("no text adds an element or attribute to %s", (start) => {
  const template = `${start}<hr id="end">`;
  const expected = outline(page(template, "a", "a"));
  fc.assert(fc.property(awkward, awkward, (a, b) => void expect(outline(page(template, a, b))).toEqual(expected)));
});

test.each(["'@'", '"@"', "`@`", "@", "/'/ && @", "/* ' */ `${@}`"])("a script gets the very text from %s", (code) => {
  const property = fc.property(awkward, (text) => {
    const script = page(`<script>return ${code}</script>`, text).slice("<script>".length, -"</script>".length);
    expect(new Function(script)()).toBe(text);
  });
  fc.assert(property);
});
