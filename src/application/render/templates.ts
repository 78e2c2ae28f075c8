import { toRaw, toText } from "../../languages/model/convert.ts";
import type { Source } from "../../languages/model/language.ts";
import type { Markup } from "../../languages/model/markup.ts";
import { defineClass, type ScriptClass } from "../../languages/model/script-class.ts";
import type { ScriptObject, Value } from "../../languages/model/value.ts";
import { compileTemplate, compileText, type Template } from "../../languages/webmacro/template.ts";
import { method } from "../api/describe.ts";
import type { Session } from "../model/session.ts";

const URI_BEFORE_SLASH = /(?<!\\)\$(?:application\.URI|session\.applicationPath)(?=\/)/g;

const templates = new WeakMap<Source, Template>();

export function templateOf(source: Source): Template {
  let template = templates.get(source);
  if (!template) {
    // At the root the URI is "/", and "$application.URI/orders" must not become "//orders", which names a host.
    template = compileTemplate({ ...source, text: source.text.replace(URI_BEFORE_SLASH, "$$application.URIPrefix") });
    templates.set(source, template);
  }
  return template;
}

/** Expands what a script holds. Only the parts that an author wrote are template code. */
export function expandText(session: Session, text: Value, variables: Map<string, Value>, label: string): Markup {
  return session.scripts.render(compileText(toText(text), { file: label, line: 1 }), variables);
}

/** Adds a script's variables to a template's. The template keeps its own `$WEBMACRO_CONTEXT`. */
export function withVariables(variables: Map<string, Value>, added: Iterable<[Value, Value]>): Map<string, Value> {
  for (const [name, value] of added) if (!(value instanceof TemplateContext)) variables.set(toRaw(name), value);
  return variables;
}

export class TemplateContext implements ScriptObject {
  constructor(readonly variables: Map<string, Value>) {}

  get scriptClass(): ScriptClass {
    return TEMPLATE_CONTEXT_CLASS;
  }
}

export const TEMPLATE_CONTEXT_CLASS = defineClass<TemplateContext>({
  name: "com.dynamide.TemplateContext",
  doc: "`$WEBMACRO_CONTEXT`: a template's own variables.",
  methods: {
    getContext: method(
      "(): Record<string, any>",
      "The live variables, to pass to another template.",
      (self) => self.variables,
    ),
  },
});
