import { toText } from "../../languages/model/convert.ts";
import { html, type Markup, MarkupBuilder } from "../../languages/model/markup.ts";
import type { Value } from "../../languages/model/value.ts";

type Entries = Iterable<readonly [string, Value]>;

export function dumpText(entries: Entries): Markup {
  const builder = new MarkupBuilder();
  for (const [name, value] of entries)
    builder.markup(builder.length === 0 ? "" : ", ").add(html`${name}=${toText(value)}`);
  return builder.build();
}

/** Values show as their characters, also those that are markup. */
export function dumpHtml(entries: Entries): Markup {
  const builder = new MarkupBuilder().markup("<table>");
  for (const [name, value] of entries) builder.add(html`<tr><th>${name}</th><td>${String(toText(value))}</td></tr>`);
  return builder.markup("</table>").build();
}
