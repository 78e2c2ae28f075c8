import { api, type Explanation } from "../api.ts";
import { type Child, h } from "../dom.ts";
import { badge, card, failure, field, form, linkTo, place, submit, type View } from "../parts.ts";

export const explain: View = {
  title: "Explain",
  lead: "Each step from a URL to what answers it.",
  async render({ params, refresh }) {
    const url = params.get("url") ?? "";
    const input = h("input", {
      value: url,
      placeholder: "http://www.acme.test/shop/",
      required: true,
      spellcheck: "false",
    });
    const ask = (): undefined => {
      if (input.value === url) refresh();
      else location.hash = linkTo("explain", { url: input.value });
    };
    const steps = url && (await api<Explanation>("GET", "explain", { query: { url } }).then(stepsOf, failure));
    return [card("", form(ask, h("div", { class: "row" }, field("URL or path", input), submit("Explain")))), steps];
  },
};

function stepsOf({ steps, result }: Explanation): Child {
  const items = steps.map(({ stage, text, at }) =>
    h("li", {}, badge(stage), h("div", {}, h("div", {}, text), at && place(at))),
  );
  const end = h(
    "li",
    {},
    badge("result", (result.status ?? 0) >= 400 ? "error" : "good"),
    h("strong", {}, result.text),
  );
  return card("Steps", h("ol", { class: "items" }, items, end));
}
