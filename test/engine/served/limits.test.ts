import { expect, test } from "bun:test";
import { answering, home, serveAccounts, servlet } from "./site.ts";

test("a script may run until script-time, and no longer", async () => {
  const code =
    'for (const end = Date.now() + Number(event.getQueryParam("ms")); Date.now() < end; ); event.returnSource("done");';
  await using site = await serveAccounts(
    home("acme", { app: answering("javascript", code) }),
    '<limits script-time="1500ms"/>',
  );
  expect((await site.ask("acme", "/app?ms=100")).text).toBe("done");
  expect(await site.causeOf(await site.ask("acme", "/app?ms=1600"))).toContain("script-time limit of 1500 ms");
});

test("an event and a servlet may fill most of script-memory, and no more than it", async () => {
  const filling = (count) => `Array.from({ length: Number(${count}) }, () => new Uint8Array(2 ** 20).fill(1)).length`;
  await using site = await serveAccounts(
    {
      ...home("acme", {
        app: answering("javascript", `event.returnSource("" + ${filling('event.getQueryParam("mib")')});`),
      }),
      ...servlet(`return ${filling('new URL(request.url).searchParams.get("mib")')};`),
    },
    '<limits script-memory="64M" script-time="20s"/>',
  );
  for (const path of ["/app", "/servlet/"]) {
    expect((await site.ask("acme", `${path}?mib=56`)).text).toBe("56");
    expect(await site.causeOf(await site.ask("acme", `${path}?mib=65`))).toContain(
      "script-memory limit of 67108864 bytes",
    );
    expect((await site.ask("acme", `${path}?mib=56`)).text).toBe("56");
  }
});

test("a body may be as large as request-body, and not a byte more, with or without a length", async () => {
  await using site = await serveAccounts(
    { ...home("acme", {}), ...servlet("return (await request.bytes()).length;") },
    '<limits request-body="100000"/>',
  );
  for (const isChunked of [false, true]) {
    const post = (size) => {
      const headers = isChunked ? { "transfer-encoding": "chunked" } : { "content-length": size };
      return site.ask("acme", "/servlet/", { method: "POST", headers, body: Buffer.alloc(size) });
    };
    expect((await post(100_000)).text).toBe("100000");
    expect(await post(100_001)).toMatchObject({ status: 413, text: expect.stringContaining("request-body") });
  }
});

test("the visitor after the last that sessions allows displaces the least recent, and only that one", async () => {
  const code = `const count = Number(session.getFieldValue("count")) + 1;
    session.setFieldValue("count", count); event.returnSource("" + count);`;
  await using site = await serveAccounts(
    home("acme", { app: answering("javascript", code, { fields: { count: "0" } }) }),
    '<limits sessions="3"/>',
  );
  const visitors = [];
  const countOf = async (cookie) => (await site.ask("acme", "/app", { headers: { cookie } })).text;
  for (let index = 0; index < 4; index++) {
    visitors.push((await site.ask("acme", "/app")).headers["set-cookie"][0].split(";")[0]);
    expect(await countOf(visitors[index])).toBe("2");
  }
  for (const cookie of visitors.slice(1)) expect(await countOf(cookie)).toBe("3");
  expect(await countOf(visitors[0])).toBe("1");
});
