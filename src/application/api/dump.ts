import { toRaw, toText } from "../../languages/model/convert.ts";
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
export function dumpHtml(rows: Iterable<readonly Value[]>, caption = ""): Markup {
  const builder = new MarkupBuilder().add(html`<table>${caption && html`<caption>${caption}</caption>`}\n`);
  for (const [name, ...cells] of rows) {
    builder.add(html`<tr><th>${toRaw(name)}</th>`);
    for (const cell of cells) builder.add(html` <td>${toRaw(cell)}</td>`);
    builder.markup("</tr>\n");
  }
  return builder.markup("</table>").build();
}
