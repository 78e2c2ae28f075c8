import { expect, test } from "bun:test";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { connect as connectHttp2 } from "node:http2";
import { connect } from "node:tls";
import { tempTree } from "../support/files.ts";
import { copal, freePort, request, startServer, until } from "../support/server.ts";

const hasOpenssl = Boolean(Bun.which("openssl") || process.env.CI);
if (!hasOpenssl) console.warn("The TLS tests are skipped: openssl is not installed");
const tlsTest = test.if(hasOpenssl);

async function certify(cwd, file, name, subject = name) {
  const key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-keyout", `${file}.key`];
  await Bun.$`openssl req -x509 ${key} -out ${file}.crt -subj /CN=${subject} -addext subjectAltName=DNS:${name}`
    .cwd(cwd)
    .quiet();
}

async function subjectFor(port, servername) {
  const socket = connect({ host: "127.0.0.1", port, servername, rejectUnauthorized: false });
  await once(socket, "secureConnect");
  const { subject } = socket.getPeerCertificate();
  socket.destroy();
  return subject.CN;
}

async function prepare() {
  const [plain, secure] = [freePort(), freePort()];
  const cwd = tempTree({
    "site/index.html": "front",
    "resin.conf": `<resin><cluster>
      <http address="127.0.0.1" port="${plain}"/>
      <http address="127.0.0.1" port="${secure}" http2="true">
        <openssl certificate-file="a.crt" certificate-key-file="a.key"/>
        <openssl certificate-file="b.crt" certificate-key-file="b.key"/>
      </http>
      <host id=""><web-app id="/" root-directory="site"/></host>
    </cluster></resin>`,
  });
  await certify(cwd, "a", "a.test");
  await certify(cwd, "b", "*.b.test");
  return { cwd, plain, secure, start: () => startServer(["--conf", "resin.conf"], { cwd, port: null }) };
}

tlsTest("each name gets its certificate, beside a plain listener, and HTTP/2 works", async () => {
  const { plain, secure, start } = await prepare();
  await using _ = await start();
  const subjects = await Promise.all(["a.test", "www.b.test", "other.test"].map((name) => subjectFor(secure, name)));
  expect(subjects).toEqual(["a.test", "*.b.test", "a.test"]);
  expect((await request(plain, "/")).text).toBe("front");

  const session = connectHttp2(`https://127.0.0.1:${secure}`, { rejectUnauthorized: false });
  const chunks = await Array.fromAsync(session.request({ ":path": "/" }).end());
  session.destroy();
  expect(Buffer.concat(chunks).toString()).toBe("front");
});

tlsTest("a renewed certificate is used without a restart, and a broken one is not", async () => {
  const { cwd, secure, start } = await prepare();
  await using server = await start();
  writeFileSync(`${cwd}/a.crt`, "half written");
  await until(() => server.output().includes("not a whole, unencrypted PEM"));
  expect(await subjectFor(secure, "a.test")).toBe("a.test");
  await certify(cwd, "a", "a.test", "renewed");
  // A connection that waits in the old socket's queue as it closes is reset by the kernel.
  await until(async () => (await subjectFor(secure, "a.test").catch(String)) === "renewed");
});

tlsTest("a missing certificate, or another's key, is one clear line", async () => {
  const { cwd } = await prepare();
  await Bun.$`cp b.key a.key`.cwd(cwd);
  const serve = () => copal(["serve", "--conf", "resin.conf"], { cwd });
  expect(await serve()).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^copal: .*a\.key.*does not belong.*\n$/),
  });
  await Bun.$`rm a.crt`.cwd(cwd);
  expect(await serve()).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^copal: .*a\.crt.*does not exist\n$/),
  });
});
