import { describe, expect, test } from "bun:test";
import fc from "fast-check";
import { CopalError, describeError } from "../../src/problem.ts";
import { childElements, settingOf, textOf } from "../../src/xml/element.ts";
import { parseXml, readXml } from "../../src/xml/parse.ts";

const shapeOf = (node) =>
  typeof node === "string" ? node : [node.name, Object.fromEntries(node.attributes), ...node.children.map(shapeOf)];
const read = (input, options = {}) => shapeOf(parseXml(input, "f.xml", options));

function refusalOf(input, options = {}) {
  try {
    return read(input, options);
  } catch (error) {
    expect(error).toBeInstanceOf(CopalError);
    return describeError(error);
  }
}

describe("reading", () => {
  test.each([
    ["entities", `<a b="&lt;&#65;&quot;">&amp;lt;&#x1F600;&apos;</a>`, ["a", { b: '<A"' }, "&lt;😀'"]],
    ["unknown entities and a bare ampersand", "<a>&nbsp; & &constructor;</a>", ["a", {}, "&nbsp; & &constructor;"]],
    ["a character number out of range", "<a>&#99999999;</a>", ["a", {}, "&#99999999;"]],
    ["CDATA beside text", "<a>x<![CDATA[<&amp;]]>y<!-- c -->z</a>", ["a", {}, "x<&amp;yz"]],
    ["an ampersand before a comment", "<a>&<!-- -->lt;</a>", ["a", {}, "&lt;"]],
    [
      "script and style",
      "<a><script><b/></script><style>x</style></a>",
      ["a", {}, ["script", {}, ["b", {}]], ["style", {}, "x"]],
    ],
    ["names that HTML leaves open", "<link><br>x</br></link>", ["link", {}, ["br", {}, "x"]]],
    ["odd attributes", `<a _b='"' c="a>b" d = "1\r\n2" e=""/>`, ["a", { _b: '"', c: "a>b", d: "1 2", e: "" }]],
    ["line ends", "<a>1\r\n2\r3&#13;</a>", ["a", {}, "1\n2\n3\r"]],
    ["a prolog and Ctrl-Z", `\n<?xml version="1.0"?><!DOCTYPE a [<!ELEMENT a ANY><!-- ]> -->]><a/>\x1a`, ["a", {}]],
    ["a byte-order mark in a string", "\ufeff<a/>", ["a", {}]],
  ])("%s", (_, text, shape) => expect(read(text)).toEqual(shape));

  test("lazy syntax needs no quotes or values, and passes over stray text", () => {
    const text = "junk <a dir=/a/b/ on n=1><!-- a -- b --><b c=/x/ >1 < 2</a> -->";
    expect(read(text, { lazy: true })).toEqual(["a", { dir: "/a/b/", on: "on", n: "1" }, ["b", { c: "/x" }], "1 < 2"]);
  });

  test("an element knows its prefix, lines and place in the source", () => {
    const text = "<a>\r\n<!--\n-->\r<p:b\n c='1'>in</p:b></a>";
    const [b] = childElements(parseXml(text, "f.xml"));
    expect(b).toMatchObject({ prefix: "p", name: "b", file: "f.xml", line: 4, contentLine: 5 });
    expect([text.slice(b.start, b.end), text.slice(b.contentStart, b.contentEnd)]).toEqual([
      "<p:b\n c='1'>in</p:b>",
      "in",
    ]);
  });

  test("a setting is an element or an attribute, trimmed", () => {
    const root = parseXml("<a b=' 1 '><c> 2 </c></a>", "f.xml");
    expect(["b", "c", "d"].map((name) => settingOf(root, name))).toEqual(["1", "2", undefined]);
  });

  test("any text comes back as it was escaped", () => {
    fc.assert(
      fc.property(fc.string({ unit: "grapheme" }), (text) => {
        const root = parseXml(`<a b="${Bun.escapeHTML(text)}">${Bun.escapeHTML(text)}</a>`, "f.xml");
        expect([root.attributes.get("b"), textOf(root)]).toEqual([text, text]);
      }),
    );
  });
});

describe("encodings", () => {
  const text = "<a>é</a>";
  const declared = (encoding, ...bytes) =>
    Buffer.concat([`<?xml version="1.0" encoding="${encoding}"?><a>`, bytes, "</a>"].map((part) => Buffer.from(part)));
  test.each([
    ["UTF-8 with a mark", Buffer.from(`\ufeff${text}`), "é"],
    ["UTF-16LE with a mark", Buffer.from(`\ufeff${text}`, "utf16le"), "é"],
    ["UTF-16BE without one", Buffer.from(text, "utf16le").swap16(), "é"],
    ["UTF-16LE without one, after a blank line", Buffer.from(`\r\n${text}`, "utf16le"), "é"],
    ["declared Latin-1", declared("ISO-8859-1", 0xe9), "é"],
    ["declared GBK", declared("GBK", 0xd6, 0xd0), "中"],
    ["UTF-8 that claims to be UTF-16", declared("UTF-16", 0xc3, 0xa9), "é"],
    ["legacy bytes in a comment", Buffer.from("<a><!-- \xe9 -->x</a>", "latin1"), "x"],
  ])("%s is read", (_, bytes, content) => expect(read(bytes)).toEqual(["a", {}, content]));

  test("an undeclared code page is refused, not guessed", () => {
    expect(refusalOf(Buffer.from("<a>\n\xe9</a>", "latin1"))).toStartWith("f.xml:2: This line is not valid UTF-8");
    expect(refusalOf(declared("EBCDIC-X"))).toStartWith('f.xml:1: Cannot read the encoding "EBCDIC-X"');
  });
});

describe("refusals", () => {
  test.each([
    ["", "f.xml:1: The file is empty"],
    ["<web-app>\n</web-apps>", "f.xml:2: </web-apps> cannot close <web-app> of line 1"],
    ["<a><style>x", "f.xml:1: The file ends before <style>"],
    ["<a/>\n<b/>", "f.xml:2: <b> stands after"],
    ["<a/>\n\nx", "f.xml:3: Text outside the root"],
    ["<a b=1/>", 'f.xml:1: The attribute "b" of <a> needs a value in quotes'],
    ["<a b='1' b='2'/>", 'f.xml:1: <a> has the attribute "b" twice'],
    ["<a>1 < 2</a>", 'f.xml:1: A "<" that starts no tag'],
    ['<!DOCTYPE a [<!ENTITY e SYSTEM "other.xml">]>\n<a>&e;</a>', "f.xml:2: Entities declared in a DOCTYPE"],
  ])("%p", (text, message) => expect(refusalOf(text)).toStartWith(message));

  test("a document cut short anywhere is refused", () => {
    const text = `<?xml version="1.0"?><!DOCTYPE a><a b="1"><!-- c --><![CDATA[d]]><e f='2'/>&amp;</a>`;
    for (let length = 0; length < text.length; length++) {
      for (const lazy of [false, true]) expect(refusalOf(text.slice(0, length), { lazy })).toStartWith("f.xml:1: ");
    }
  });

  test("the limits are named, and a file over its size is not read", () => {
    expect(read(`${"<a>".repeat(256)}${"</a>".repeat(256)}`)[0]).toBe("a");
    expect(refusalOf("<a>".repeat(100_000))).toContain("xml-depth limit of 256");
    expect(() => readXml({ label: "f.xml", size: 2 ** 30, bytes: () => expect.unreachable() })).toThrow("xml-size");
  });

  test("any jumble of markup is read or refused, and never crashes", () => {
    const piece = fc.constantFrom(
      ...`<a <b </a> </b> > /> < = " ' x & &#0; &#xD800; ; <!-- --> <![CDATA[ ]]> ]] <? ?> <! [ ] /`.split(" "),
      " ",
    );
    fc.assert(
      fc.property(fc.array(piece), fc.boolean(), (pieces, lazy) => {
        expect(refusalOf(`<r>${pieces.join("")}</r>`, { lazy })).toBeDefined();
      }),
      { numRuns: 3000 },
    );
  });
});
