import { Markup } from "../../languages/model/markup.ts";
import { defineClass, type ScriptClass } from "../../languages/model/script-class.ts";
import type { ScriptObject, Value } from "../../languages/model/value.ts";
import { method } from "../api/describe.ts";
import type { Page } from "../model/page.ts";
import type { Session } from "../model/session.ts";
import type { Widget } from "../model/widget.ts";

const FALSE = new Markup("false");
const GIVEN = ["widget", "page", "pageID", "parent", "session", "application", "SESSIONID", "designMode", "request"];

/** One expansion's variables. It holds what the template sets, and works out the given ones when they are read. */
export class TemplateVariables extends Map<string, Value> {
  constructor(
    private readonly session: Session,
    private readonly page?: Page,
    private readonly widget?: Widget,
  ) {
    super();
  }

  override get(name: string): Value {
    const own = this.size === 0 ? undefined : super.get(name);
    return own === undefined ? this.#given(name) : own;
  }

  override keys(): MapIterator<string> {
    return this.filled()
      .entries()
      .map(([name]) => name);
  }

  /** Itself, with the given variables among its entries. */
  filled(): this {
    for (const name of GIVEN) if (this.get(name) !== undefined) this.set(name, this.get(name));
    return this;
  }

  #given(name: string): Value {
    const { session, page } = this;
    switch (name) {
      case "widget":
        return this.widget;
      case "session":
      case "application":
        return session;
      case "page":
        return page;
      case "pageID":
        return page?.get("id");
      case "parent":
        return page && (page.parent ?? null);
      case "SESSIONID":
        return session.idMarkup;
      case "designMode":
        return FALSE;
      case "request":
        return session.visit;
      default:
        return name === "WEBMACRO_CONTEXT" ? new TemplateContext(this) : undefined;
    }
  }
}

class TemplateContext implements ScriptObject {
  constructor(readonly variables: TemplateVariables) {}

  get scriptClass(): ScriptClass {
    return TEMPLATE_CONTEXT_CLASS;
  }
}

export const TEMPLATE_CONTEXT_CLASS = defineClass<TemplateContext>({
  name: "com.dynamide.TemplateContext",
  doc: "`$WEBMACRO_CONTEXT`: a template's own variables.",
  methods: {
    getContext: method("(): Record<string, any>", "The live variables, to pass to another template.", (self) =>
      self.variables.filled(),
    ),
  },
});
