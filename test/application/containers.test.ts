import { describe, expect, test } from "bun:test";
import { applicationXml, PLAIN_WIDGETS, pageXml, visit } from "./support.ts";

const BOX = '<div class="container" id="box" href="inner"/>';

function shop(body, poolable) {
  return visit({
    ...PLAIN_WIDGETS,
    "application.xml": applicationXml({ pages: ["main", "done"], fields: { age: "", step: "" }, poolable }),
    "main.xml": pageXml({
      widgets: { box: { type: "com.dynamide.container", pageName: "inner" } },
      body,
      events: { onAction: 'if (event.action.equals("go")) event.jumpToPage("done");' },
    }),
    "inner.xml": pageXml({
      widgets: { age: { type: "input", field: "age" }, help: { type: "button", validate: "false" } },
      events: {
        age_onValidate: 'if (event.sender.getValue().equals("")) event.sender.setErrorMessage("Needed");',
        help_onClick: 'event.returnSource("Help");',
      },
    }),
    "done.xml": pageXml({ body: "Done" }),
  });
}

describe.each(["true", "false"])("with poolable %s, a session that never showed the page", (poolable) => {
  test.each([BOX, "{{box}}"])("validates the container %s, even if its inputs are left out", async (body) => {
    const submitted = async (form) => (await (await shop(body, poolable)).post(`page=main&action=go${form}`)).text;
    expect(await submitted("&age=")).toContain("Needed");
    expect(await submitted("")).toContain("Needed");
    expect(await submitted("&age=7")).toBe("Done");
  });

  test("validates a container in an #if only when the request has an input of it", async () => {
    const body = `#if ($session.step == "2") {${BOX}}`;
    const submitted = async (form) => (await (await shop(body, poolable)).post(`page=main&action=go${form}`)).text;
    expect(await submitted("&step=2&age=")).toContain("Needed");
    expect(await submitted("&step=1")).toBe("Done");
  });
});

test.each([
  [BOX, "box_help"],
  ["{{box}}", "inner_help"],
])("in a poolable application, a button of the container %s reaches its handler", async (body, button) => {
  expect((await (await shop(body, "true")).post(`page=main&${button}=`)).text).toBe("Help");
});

test("a container that is no longer shown does not hold its page", async () => {
  const visitor = await shop(`#if ($session.step == "2") {${BOX}}`, "false");
  await visitor.get("?step=2");
  expect((await visitor.post("page=main&action=go")).text).toContain("Needed");
  await visitor.get("?step=1");
  expect((await visitor.post("page=main&action=go")).text).toBe("Done");
});
