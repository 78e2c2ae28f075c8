import { toRaw } from "../../languages/model/convert.ts";
import { punchHoles } from "../../languages/model/escape.ts";
import { HOLE } from "../../languages/model/escaping/holes.ts";
import { MarkupBuilder, rawOf, type Text } from "../../languages/model/markup.ts";
import { defineClass, type ScriptClass } from "../../languages/model/script-class.ts";
import { textOfValue } from "../model/property.ts";
import type { Widget } from "../model/widget.ts";
import { renderWidget } from "../render/render.ts";
import { COMPONENT_CLASS } from "./component.ts";
import { method } from "./describe.ts";

/** Quotes in outside text are left to the page's escaping, which knows whether the attribute holds a script. */
function withQuotesEscaped(text: Text): Text {
  if (typeof text === "string" || !text.raw.includes('"')) return text;
  const { code, texts } = punchHoles(text);
  const builder = new MarkupBuilder();
  for (const [index, markup] of code.split(HOLE).entries()) {
    builder.markup(markup.replaceAll('"', "&quot;"));
    builder.add(texts[index] ?? "");
  }
  return builder.build();
}

export const WIDGET_CLASS: ScriptClass = defineClass<Widget>({
  name: "com.dynamide.Widget",
  doc: "`$widget`, and the sender of a widget's events.",
  extends: COMPONENT_CLASS,
  methods: {
    getValue: method("(): string", "Its `value` property, else its field's value.", (self) => self.get("value")),
    setValue: method("(value: unknown): void", "Sets its field, which is made if there is none.", (self, value) =>
      self.setValue(value),
    ),
    quote: method(
      "(name: string): Markup",
      "A property, for an attribute in double quotes: the quotes that its author wrote are escaped.",
      (self, name) => withQuotesEscaped(self.get(toRaw(name))),
    ),
    getField: method("(): Field | null", "The field that it is bound to.", (self) => self.field ?? null),
    getFieldStringValue: method(
      "(name: string): string",
      "The value of another field, or of another column of its datasource.",
      (self, name) => textOfValue(self.session.fields.find(rawOf(self.inputName(textOfValue(name))))?.value),
    ),
    formatFullFieldName: method(
      "(widget: Widget, isAutomatic: boolean, name: string): string",
      "The name under which a field, or a column of its datasource, travels in a form.",
      (self, _widget, _isAutomatic, name) =>
        toRaw(name ?? "") === "" ? self.get("fieldID") : self.inputName(textOfValue(name)),
    ),
    getDatasource: method(
      "(): any",
      "The datasource that it is bound to, or null.",
      (self) => self.session.fields.datasource(rawOf(self.get("datasource"))) ?? null,
    ),
    render: method("(): Markup", "Fires its `beforeOutput`, and gives its HTML.", (self) => {
      self.fire("beforeOutput");
      return renderWidget(self, false);
    }),
  },
});
