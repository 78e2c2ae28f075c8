import { Markup } from "../../languages/model/markup.ts";
import { defineClass, type ScriptClass } from "../../languages/model/script-class.ts";
import type { ScriptObject, Value } from "../../languages/model/value.ts";
import { method } from "../api/describe.ts";
import type { Page } from "../model/page.ts";
import type { Session } from "../model/session.ts";
import type { Widget } from "../model/widget.ts";

const FALSE = new Markup("false");
const MOST_LISTED = 16;
const GIVEN = ["widget", "page", "pageID", "parent", "session", "application", "SESSIONID", "designMode", "request"];

/**
 * One expansion's variables. It holds what the template sets, and works out the given ones when they are read.
 * A template sets only a few, for which a list is quicker than a map, so they become entries only when a script asks.
 */
export class TemplateVariables extends Map<string, Value> {
  /** Names and their values, in turn. */
  #listed: Value[] | undefined = [];

  constructor(
    private readonly session: Session,
    private readonly page?: Page,
    private readonly widget?: Widget,
  ) {
    super();
  }

  override get(name: string): Value {
    const listed = this.#listed;
    if (!listed) return super.has(name) ? super.get(name) : this.#given(name);
    for (let i = 0; i < listed.length; i += 2) if (listed[i] === name) return listed[i + 1];
    return this.#given(name);
  }

  override set(name: string, value: Value): this {
    const listed = this.#listed;
    if (!listed) return super.set(name, value);
    let i = 0;
    while (i < listed.length && listed[i] !== name) i += 2;
    listed[i] = name;
    listed[i + 1] = value;
    return listed.length > 2 * MOST_LISTED ? this.filled() : this;
  }

  override has(name: string): boolean {
    return this.get(name) !== undefined;
  }

  override keys(): MapIterator<string> {
    return this.filled()
      .entries()
      .map(([name]) => name);
  }

  /** Itself, with all variables as its entries. */
  filled(): this {
    const listed = this.#listed;
    if (!listed) return this;
    this.#listed = undefined;
    for (const name of GIVEN) if (this.#given(name) !== undefined) this.set(name, this.#given(name));
    for (let i = 0; i < listed.length; i += 2) this.set(listed[i] as string, listed[i + 1]);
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
