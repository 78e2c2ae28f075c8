import { toRaw, toText } from "../../languages/model/convert.ts";
import type { Source } from "../../languages/model/language.ts";
import type { Markup } from "../../languages/model/markup.ts";
import type { Value } from "../../languages/model/value.ts";
import { compileTemplate, compileText, type Template } from "../../languages/webmacro/template.ts";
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

/** Adds a script's variables to a template's. */
export function withVariables(variables: Map<string, Value>, added: Iterable<[Value, Value]>): Map<string, Value> {
  for (const [name, value] of added) variables.set(toRaw(name), value);
  return variables;
}
