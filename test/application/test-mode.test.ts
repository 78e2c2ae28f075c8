import { expect, test } from "bun:test";
import { inspectApplication } from "../../src/application/offline/inspect.ts";
import { junitXml } from "../../src/application/offline/junit.ts";
import { problemsOf, testApplication } from "../../src/application/offline/test-mode.ts";
import { formatProblem } from "../../src/problem.ts";
import { childElements } from "../../src/xml/element.ts";
import { parseXml } from "../../src/xml/parse.ts";
import { mountOf, onePage, pageXml, servicesFor, widgetXml } from "./support.ts";

const { limits } = servicesFor();
const lines = (problems) => problems.map((problem) => formatProblem(problem).replace("shop.zip!/", ""));
const tested = async (files) => lines(problemsOf(await testApplication(mountOf(files), limits)));
const inspected = async (files) => lines(await inspectApplication(mountOf(files), limits));
const withWidget = (template, parts = {}) =>
  onePage({ widgets: { w: { type: "t" } }, body: "" }, {}, { "resources/widgets/t.xml": widgetXml(template, parts) });

test("a sound application has a case for its start and each page and widget, and no problems", async () => {
  const cases = await testApplication(mountOf(withWidget("ok")), limits);
  expect(cases.map(({ name }) => name)).toEqual(["start", "first request", "page main", "widget main.w", "files"]);
  expect(problemsOf(cases)).toEqual([]);
});

test.each([
  ["a widget that is never placed", withWidget("$nothing"), /^resources\/widgets\/t\.xml:2.*error.*nothing/],
  [
    "an unmet requirement",
    withWidget("", { requires: "com-acme-theme,2" }),
    /error: The widget type "t" requires com-acme-theme/,
  ],
  ["a listed page that is missing", onePage({}, { pages: ["main", "gone"] }), /^application\.xml:2: error.*gone\.xml/],
  ["a handler that does not parse and does not run", onePage({ events: { onAction: "if (" } }), /^main\.xml:2.*error/],
  [
    "an error that onError would hide",
    onePage({ body: "$nothing" }, { events: { application_onError: 'event.returnSource("fine");' } }),
    /^main\.xml:3.*error/,
  ],
  ["a logged error", onePage({ events: { onLoad: 'session.logError("no stock");' } }), /^main\.xml:2: error: no stock/],
  [
    "a logged warning",
    onePage({ events: { onLoad: 'session.logWarn("low stock");' } }),
    /^main\.xml:2: warning: low stock/,
  ],
  ["a missing include", onePage({ body: '$session.getInclude("resources/css/gone.css")' }), /warning.*gone\.css/],
  [
    "an unlisted page that fails",
    onePage({}, {}, { "other.xml": pageXml({ body: "$nothing" }) }),
    /^other\.xml:3.*warning/,
  ],
  ["a type that no page uses", onePage({}, {}, { "resources/widgets/u.xml": widgetXml("#if (") }), /u\.xml:2.*error/],
  [
    "a start that fails",
    onePage({}, { events: { application_onStart: "throw new Exception();" } }),
    /^application\.xml:2.*error/,
  ],
  [
    "an application.xml that does not parse",
    { "application.xml": "<application>\n<pages>" },
    /^application\.xml:2.*error/,
  ],
])("test mode reports %s, once", async (_, files, expected) => {
  expect(await tested(files)).toEqual([expect.stringMatching(expected)]);
});

test("a page is rendered even if the application would redirect away from it", async () => {
  const files = onePage({ body: "$nothing" }, { events: { application_onAction: 'event.sendRedirect("/login");' } });
  expect(await tested(files)).toHaveLength(1);
});

test("inspection runs nothing, and lists unavailable classes and misspelt handlers", async () => {
  const events = { onLoad: 'session.logError("ran");\nnew java.net.Socket("a", 1);', main_onaction: "" };
  expect(await inspected(onePage({ events }))).toEqual([
    expect.stringMatching(/^main\.xml:4: warning.*"onAction"/),
    expect.stringMatching(/^main\.xml:3.*warning: The class java\.net\.Socket is not available/),
  ]);
});

test("a handler that was switched off by its name gets only a warning for its syntax", async () => {
  expect(await inspected(onePage({ events: { onLoadOLD: "if (" } }))).toEqual([expect.stringContaining("warning")]);
});

test("JUnit XML is well-formed whatever a message holds, and counts the failures", async () => {
  const files = onePage({ events: { onLoad: 'session.logError("<&\\"\\u0001");' } });
  const root = parseXml(junitXml([{ name: "a&b", cases: await testApplication(mountOf(files), limits) }]), "junit.xml");
  expect([root.attributes.get("tests"), root.attributes.get("failures")]).toEqual(["4", "1"]);
  const failures = childElements(childElements(root)[0]).flatMap((each) => childElements(each, "failure"));
  expect(failures.map(({ attributes }) => attributes.get("message"))).toEqual(['<&"\\u0001']);
});

test("inspection finds placeholders that name no widget or file, unless they are computed or commented out", async () => {
  const body = `{{nmae}}\n<div class="container" id="c" href="gone"/>\n<!-- {{old}} -->\n## {{older}}\n<i class="widget" id="$x"/>`;
  const files = onePage({ widgets: { name: { type: "com.dynamide.edit" } }, body });
  const problems = await inspectApplication(mountOf(files), limits);
  expect(problems.map(({ severity, line, message }) => `${severity} ${line} ${message}`)).toEqual([
    'warning 4 The page "main" has no widget "nmae". Did you mean "name"?',
    'warning 5 The file "gone.xml" is not on the search path',
  ]);
});

test("a fault that both running and reading find is one error", async () => {
  const files = onePage({ events: { onLoad: "new org.json.JSONTokener();" } });
  const problems = problemsOf(await testApplication(mountOf(files), limits));
  expect(problems.map(({ severity }) => severity)).toEqual(["error"]);
});
