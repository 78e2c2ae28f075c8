import { afterEach, describe, expect, setSystemTime, test } from "bun:test";
import { openSessionStore } from "../../src/data/open-session-store.ts";
import { tempTree } from "../support/files.ts";
import { applicationXml, onePage, PLAIN_WIDGETS, pageXml, servicesFor, Visitor, visit } from "./support.ts";

const NOTE = onePage({ body: "[$session.getFieldValue('note')] $SESSIONID" }, { fields: { note: "empty" } });
const noteOf = ({ text }) => /\[(.*)\]/.exec(text)?.[1];
const idOf = ({ text }) => text.split(" ").at(-1);

afterEach(() => setSystemTime());

describe("a session", () => {
  test("keeps its fields, and each visitor has their own", async () => {
    const ada = await visit(NOTE);
    const bob = new Visitor(ada.application);
    await ada.post("note=mine");
    expect([noteOf(await bob.get()), noteOf(await ada.get())]).toEqual(["empty", "mine"]);
  });

  test("travels in an HttpOnly, SameSite cookie of its mount, which is Secure over HTTPS", async () => {
    const { headers } = await (await visit(NOTE)).send("GET", "", { origin: "https://shop.test" });
    expect(headers.get("set-cookie")).toMatch(/; Path=\/shop; HttpOnly; SameSite=Lax; Secure$/);
  });

  test("cannot be taken over by its id", async () => {
    const ada = await visit(NOTE);
    const id = idOf(await ada.post("note=mine"));
    const other = new Visitor(ada.application);
    other.cookie = ada.cookie.replace(/\.\w+$/, `.${id}`);
    const response = await other.get(`?SESSIONID=${id}`);
    expect(noteOf(response)).toBe("empty");
    expect(idOf(response)).not.toBe(id);
  });

  test("does not pass from one signed-in user to another", async () => {
    const visitor = await visit(NOTE);
    await visitor.send("GET", "?note=mine", { user: { name: "ada", roles: [] } });
    expect(noteOf(await visitor.send("GET", "", { user: { name: "bob", roles: [] } }))).toBe("empty");
  });

  test("expires when it is not used", async () => {
    const visitor = await visit(NOTE, { limits: { sessionTimeout: 60_000 } });
    await visitor.post("note=mine");
    setSystemTime(Date.now() + 50_000);
    expect(noteOf(await visitor.get())).toBe("mine");
    setSystemTime(Date.now() + 61_000);
    expect(noteOf(await visitor.get())).toBe("empty");
  });

  test("outlasts a flood of one-request visitors, who are held to the cap", async () => {
    const services = servicesFor({ limits: { sessions: 20 } });
    const visitor = await visit(NOTE, { services });
    await visitor.get();
    await visitor.post("note=mine");
    for (let count = 0; count < 100; count++) await new Visitor(visitor.application).get();
    expect(services.liveSessions.get("acme/shop").all).toHaveLength(20);
    expect(noteOf(await visitor.get())).toBe("mine");
  });

  test("ends with the action Close", async () => {
    const visitor = await visit(NOTE);
    await visitor.post("note=mine");
    const { cookie } = visitor;
    await visitor.get("?action=Close");
    visitor.cookie = cookie;
    expect(noteOf(await visitor.get())).toBe("empty");
  });
});

test("a poolable application leaks no field, property, global, language or user to the next request", async () => {
  const remember = `if (event.action.equals("set")) {
    secret = "global"; session.setUSER("ada"); session.loadInternationalization("es");
    session.getPageByID("main").setProperty("title", "property"); }`;
  const visitor = await visit(
    onePage(
      {
        title: "plain",
        body: "$session.note $page.title $session.call('read') [$session.USER] $session.getCurrentLanguageCode()",
      },
      {
        poolable: "true",
        defaultLanguage: "en",
        fields: { note: "empty" },
        events: {
          application_onImport: 'secret = "none";',
          application_onAction: remember,
          read: "event.outputObject = secret;",
        },
      },
    ),
  );
  expect((await visitor.post("action=set&note=field")).text).toBe("field property global [ada] es");
  const next = await visitor.get();
  expect([next.text, next.headers.has("set-cookie")]).toEqual(["empty plain none [] en", false]);
});

test("a poolable application knows the buttons of a form that an earlier request showed", async () => {
  const page = {
    widgets: { go: { type: "button", action: "save" } },
    events: { onAction: "event.returnSource(event.action);" },
  };
  const visitor = await visit(onePage(page, { poolable: "true" }, PLAIN_WIDGETS));
  expect((await visitor.post("page=main&main_go=")).text).toBe("save");
});

describe("stored sessions", () => {
  const files = (greeting = "Hello") => ({
    ...PLAIN_WIDGETS,
    "application.xml": applicationXml({
      pages: ["main", "second"],
      fields: { note: "empty", count: "0" },
      events: { application_onStart: 'session.logInfo("started");' },
    }),
    "main.xml": pageXml({ body: `${greeting} [$session.note] $session.count` }),
    "second.xml": pageXml({
      title: "Two",
      widgets: { go: { type: "button", action: "add" } },
      body: "{{go}}$page.title $session.getVisitedPages() $session.count",
      events: {
        onAction: `if (event.action.equals("es")) session.loadInternationalization("es");
          if (event.action.equals("add")) session.setFieldValue("count", Integer.parseInt(session.getFieldStringValue("count")) + 1);`,
      },
    }),
    "resources/intl/intlres-es.properties": "second.title=Dos",
  });

  /** Each node is a process of its own, with the same state directory. */
  async function nodes(...revisions) {
    const stateDirectory = tempTree();
    const open = () => openSessionStore({ account: "acme", stateDirectory, clusterUrl: undefined, log() {} });
    const stores = revisions.map(open);
    const visitors = await Promise.all(revisions.map((each, index) => visit(each, { sessionStore: stores[index] })));
    return { stores, visitors, [Symbol.asyncDispose]: () => Promise.all(stores.map((store) => store.close())) };
  }

  test("carry fields, language, visited pages and buttons to another process, without starting again", async () => {
    await using cluster = await nodes(files(), files("Welcome"));
    const [visitor, other] = cluster.visitors;
    await visitor.get("?note=mine");
    await visitor.post("page=second&action=es");
    visitor.application = other.application;
    expect((await visitor.post("page=second&second_go=")).text).toBe("Dos [main, second] 1");
    expect((await visitor.get("?next=main")).text).toBe("Welcome [mine] 1");
    expect(other.logged).toEqual([]);
  });

  test("never let a stale copy hide or overwrite a newer one", async () => {
    await using cluster = await nodes(files(), files());
    const [visitor] = cluster.visitors;
    const applications = cluster.visitors.map(({ application }) => application);
    await visitor.get("?next=second");
    for (let turn = 0; turn < 6; turn++) {
      visitor.application = applications[turn % 2];
      await visitor.post("page=second&second_go=");
    }
    expect((await visitor.get("?next=main")).text).toBe("Hello [empty] 6");
  });

  test("take concurrent requests one at a time", async () => {
    await using cluster = await nodes(files());
    const [visitor] = cluster.visitors;
    await visitor.get("?next=second");
    await Promise.all(Array.from({ length: 10 }, () => visitor.post("page=second&second_go=")));
    expect((await visitor.get("?next=main")).text).toBe("Hello [empty] 10");
  });

  test("are written only when they change", async () => {
    await using cluster = await nodes(files());
    const [visitor] = cluster.visitors;
    await visitor.get("?note=mine");
    const key = { application: "acme/shop", id: /=(\w+)\./.exec(visitor.cookie)[1] };
    const versionNow = async () => (await cluster.stores[0].read(key, 0)).version;
    const first = await versionNow();
    await visitor.get("?note=mine");
    expect(await versionNow()).toBe(first);
    await visitor.get("?note=changed");
    expect(await versionNow()).toBe(first + 1);
  });

  test("keep a request's text as text", async () => {
    await using cluster = await nodes(files(), files());
    const [visitor, other] = cluster.visitors;
    await visitor.post({ note: "<b>" });
    visitor.application = other.application;
    expect((await visitor.get()).html).toContain("[&lt;b&gt;]");
  });

  test("of a newer format are refused and left alone", async () => {
    await using cluster = await nodes(files());
    const [visitor] = cluster.visitors;
    await visitor.get();
    const key = { application: "acme/shop", id: /=(\w+)\./.exec(visitor.cookie)[1] };
    await cluster.stores[0].write(key, 1, '{"format":99}', Date.now() + 60_000);
    expect((await visitor.get()).failure.detail).toContain("format 99");
    expect((await cluster.stores[0].read(key, 0)).record).toBe('{"format":99}');
  });

  test("go on in a new revision without a store, also if it lacks a visited page", async () => {
    const services = servicesFor();
    const visitor = await visit(files(), { services });
    await visitor.get("?note=mine&next=second");
    const { "second.xml": _, ...fewer } = files("Welcome");
    visitor.application.close();
    visitor.application = (await visit(fewer, { services })).application;
    expect((await visitor.get()).text).toBe("Welcome [mine] 0");
  });
});
