import { Hono } from "hono";
import { basicAuth } from "hono/basic-auth";
import { getSignedCookie, setSignedCookie } from "hono/cookie";
import { cors } from "hono/cors";
import { etag } from "hono/etag";
import { html } from "hono/html";
import { jwt, sign } from "hono/jwt";
import { logger } from "hono/logger";
import { secureHeaders } from "hono/secure-headers";
import { streamText } from "hono/streaming";
import { timeout } from "hono/timeout";

export default new Hono()
  .use(logger(), cors(), secureHeaders(), timeout(20_000))
  .get("/hello/:name", etag(), (c) => c.text(`Hello, ${c.req.param("name")}${c.req.query("mark")}`))
  .post("/json", async (c) => c.json({ got: await c.req.json() }))
  .post("/form", async (c) => c.json(await c.req.parseBody()))
  .get("/page", (c) => c.html(html`<p>${c.req.query("name")}</p>`))
  .get("/stream", (c) =>
    streamText(c, async (stream) => {
      await stream.writeln("one");
      await stream.sleep(1);
      await stream.write("two");
    }),
  )
  .get("/sign-in", basicAuth({ username: "ada", password: "s3cret" }), async (c) => {
    await setSignedCookie(c, "user", "ada", c.env.secret);
    return c.text(await sign({ sub: "ada" }, c.env.secret));
  })
  .get("/me", jwt({ secret: "s3cret", alg: "HS256" }), async (c) =>
    c.json([await getSignedCookie(c, c.env.secret, "user"), c.get("jwtPayload")]),
  );
