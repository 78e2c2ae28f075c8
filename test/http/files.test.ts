import { afterAll, describe, expect, test } from "bun:test";
import { randomBytes } from "node:crypto";
import { connect } from "node:net";
import { deflateRawSync, gunzipSync } from "node:zlib";
import { staticRoot } from "../support/assemblies.ts";
import { tempTree } from "../support/files.ts";
import { startServer } from "../support/server.ts";

const TEXT = Array.from({ length: 2000 }, (_, line) => `line ${line}\n`).join("");
const LARGE = Buffer.from(randomBytes(10 * 1024 * 1024).toString("hex"));
/** Not the bytes that any compressor's defaults give, so that a recompression would show. */
const ODD_DEFLATE = deflateRawSync(TEXT, { level: 1, memLevel: 2 });
const GZIP = { "accept-encoding": "gzip" };

const root = tempTree(
  staticRoot({
    "index.html": "front",
    "deflated.txt": { content: TEXT, data: ODD_DEFLATE },
    "stored.txt": { content: TEXT, stored: true },
    "large-deflated.txt": { content: LARGE, data: deflateRawSync(LARGE, { level: 1 }) },
    "large-stored.txt": { content: LARGE, stored: true },
    "damaged.txt": { content: TEXT, crc: 1 },
    "large-damaged.txt": { content: LARGE, stored: true, crc: 1 },
    "empty.txt": "",
    "50%.png": "percent",
    "%41.txt": "escaped",
    "a b+é.txt": "odd",
    "docs/index.html": "docs",
    "a.mjs": "",
    "a.unknown": "",
  }),
);
const server = await startServer(["--root", root]);
afterAll(() => server.stop());

describe("a path", () => {
  test.each([
    ["/50%.png", "percent"],
    ["/50%25.png", "percent"],
    ["/%2541.txt", "escaped"],
    ["/a%20b+%C3%A9.txt", "odd"],
    ["//docs//index.html", "docs"],
    ["/docs/../index.html?x=%", "front"],
  ])("%s is decoded once", async (path, text) => {
    expect(await server.get(path)).toMatchObject({ status: 200, text });
  });

  test.each(["/docs%2findex.html", "/docs%5Cindex.html", "/a%00", "/%ff"])("%s is a bad request", async (path) => {
    expect((await server.get(path)).status).toBe(400);
  });

  test("to a folder gains its slash, keeps the query and never leads to another host", async () => {
    expect(await server.get("//docs?a=1&b=%2F")).toMatchObject({
      status: 301,
      headers: { location: "/docs/?a=1&b=%2F" },
    });
  });

  test.each([
    ["1.0", "200"],
    ["1.1", "400"],
  ])("with no Host header in HTTP/%s gets %s", async (version, status) => {
    const socket = connect(server.port, "127.0.0.1");
    socket.write(`GET /docs/../ HTTP/${version}\r\n\r\n`);
    expect(Buffer.concat(await Array.fromAsync(socket)).toString()).toStartWith(`HTTP/1.1 ${status}`);
  });

  test("under a malformed host is a bad request", async () => {
    expect((await server.get("/", { host: "a b" })).status).toBe(400);
  });
});

describe("a file", () => {
  test.each([
    ["/", "text/html; charset=utf-8"],
    ["/a.mjs", "text/javascript; charset=utf-8"],
    ["/50%25.png", "image/png"],
    ["/a.unknown", "application/octet-stream"],
  ])("at %s has the type %s, and no sniffing", async (path, type) => {
    expect((await server.get(path)).headers).toMatchObject({
      "content-type": type,
      "x-content-type-options": "nosniff",
    });
  });

  test.each(["/deflated.txt", "/large-stored.txt", "/empty.txt"])("%s answers HEAD with its length", async (path) => {
    const [head, get] = [await server.get(path, { method: "HEAD" }), await server.get(path)];
    expect(head).toMatchObject({
      text: "",
      headers: { etag: get.headers.etag, "content-length": `${get.bytes.length}` },
    });
  });

  test("refuses other methods, also once it is cached", async () => {
    await server.get("/stored.txt");
    expect(await server.get("/stored.txt", { method: "POST" })).toMatchObject({
      status: 405,
      headers: { allow: "GET, HEAD" },
    });
  });

  test("goes to a client that takes gzip as the zip's own deflate bytes", async () => {
    const { bytes, headers } = await server.get("/deflated.txt", { headers: GZIP });
    expect([headers["content-encoding"], gunzipSync(bytes).toString()]).toEqual(["gzip", TEXT]);
    expect(bytes.subarray(10, -8)).toEqual(ODD_DEFLATE);
  });

  test.each(["gzip;q=0", "br", "identity, gzip;q=0.5", "*;q=0"])("is plain for Accept-Encoding: %s", async (value) => {
    expect((await server.get("/deflated.txt", { headers: { "accept-encoding": value } })).text).toBe(TEXT);
  });

  test("has a strong tag from its content, and another for each encoding", async () => {
    const tagOf = async (path, headers = {}) => (await server.get(path, { headers })).headers.etag;
    const tag = await tagOf("/deflated.txt");
    expect(tag).toMatch(/^"[^"]+"$/);
    expect(await tagOf("/stored.txt")).toBe(tag);
    expect([await tagOf("/deflated.txt", GZIP), await tagOf("/")]).not.toContain(tag);
  });

  test.each([
    [(tag) => ({ "if-none-match": tag }), 304],
    [(tag) => ({ "if-none-match": `"x", W/${tag}` }), 304],
    [(tag) => ({ "if-none-match": tag, range: "bytes=0-1" }), 304],
    [(tag) => ({ "if-none-match": tag, ...GZIP }), 200],
    [() => ({ "if-none-match": "*" }), 304],
    [() => ({ "if-modified-since": "Fri, 01 Jan 2100 00:00:00 GMT" }), 200],
    [(tag) => ({ "if-match": tag }), 200],
    [(tag) => ({ "if-match": `W/${tag}` }), 412],
    [(tag) => ({ "if-range": tag, range: "bytes=0-1" }), 206],
    [(tag) => ({ "if-range": `W/${tag}`, range: "bytes=0-1" }), 200],
    [() => ({ "if-range": "Fri, 01 Jan 2100 00:00:00 GMT", range: "bytes=0-1" }), 200],
    [() => ({ range: "bytes=999999-" }), 416],
    [() => ({ range: "bytes=5-1" }), 200],
    [() => ({ range: "lines=0-1" }), 200],
  ])("answers condition %# as RFC 9110 says, with Vary", async (conditions, status) => {
    const { etag } = (await server.get("/deflated.txt")).headers;
    const reply = await server.get("/deflated.txt", { headers: conditions(etag) });
    expect(reply).toMatchObject({ status, headers: { vary: "Accept-Encoding" } });
  });

  test.each([
    ["deflated", Buffer.from(TEXT)],
    ["stored", Buffer.from(TEXT)],
    ["large-deflated", LARGE],
    ["large-stored", LARGE],
  ])("that is %s gives each range, and the whole", async (name, content) => {
    const size = content.length;
    for (const [range, start, end] of [
      ["0-0", 0, 1],
      ["1000-4999", 1000, 5000],
      ["-7", size - 7, size],
      ["9-", 9, size],
      [`${size - 2}-${size + 9}`, size - 2, size],
    ]) {
      const { status, headers, bytes } = await server.get(`/${name}.txt`, {
        headers: { range: `bytes=${range}`, ...GZIP },
      });
      expect([status, headers["content-range"]]).toEqual([206, `bytes ${start}-${end - 1}/${size}`]);
      expect(bytes.equals(content.subarray(start, end))).toBe(true);
    }
    expect(Buffer.from(await (await fetch(`${server.url}/${name}.txt`)).bytes()).equals(content)).toBe(true);
  });

  test.each([
    ["/damaged.txt", {}],
    ["/damaged.txt", GZIP],
    ["/large-damaged.txt", {}],
    ["/large-damaged.txt", { range: "bytes=0-9" }],
  ])("with a wrong CRC, %s %j, is an error with an id", async (path, headers) => {
    expect(await server.get(path, { headers })).toMatchObject({
      status: 500,
      text: expect.stringContaining("Error id"),
    });
  });
});
