import type { Source } from "../../languages/model/language.ts";
import { Markup, type Text } from "../../languages/model/markup.ts";
import type { ScriptClass } from "../../languages/model/script-class.ts";
import type { ScriptObject, Value } from "../../languages/model/value.ts";
import type { Location } from "../../problem.ts";
import { SESSION_CLASS } from "../api/session.ts";
import type { ApplicationDefinition } from "../definitions/application.ts";
import type { Definitions } from "../definitions/definitions.ts";
import type { Handler } from "../definitions/handlers.ts";
import type { TranslationTable } from "../definitions/translations.ts";
import type { Program } from "../program.ts";
import { templateOf } from "../render/templates.ts";
import { TemplateVariables } from "../render/variables.ts";
import type { Visit } from "../request/visit.ts";
import type { ScriptEvent } from "./event.ts";
import type { Field } from "./field.ts";
import { Fields } from "./fields.ts";
import { Page, type RegisteredAction } from "./page.ts";
import { PropertyTable } from "./property-table.ts";
import { type EventInput, Scripts } from "./scripts.ts";

/** One visitor's instance of an application. */
export class Session implements ScriptObject {
  readonly definitions: Definitions;
  readonly application: ApplicationDefinition;
  readonly properties: PropertyTable;
  readonly fields: Fields;
  readonly scripts: Scripts;
  /** The loaded pages, by id, in the order of loading. */
  readonly pages = new Map<string, Page>();
  readonly visitedPages: string[] = [];
  /** The action of each submit button that was shown, by its lower-cased parameter name. */
  readonly submitActions = new Map<string, Text>();
  /** The handlers of submit buttons, by the same names. */
  readonly clickActions = new Map<string, RegisteredAction>();
  currentPageID = "";
  languageCode: Text = "";
  translations: TranslationTable;
  /** What `setUSER` was given. It is a label, and grants nothing. */
  user: Text = "";
  /** Who was signed in when the session was last used. */
  owner: string | undefined;
  startTime = Date.now();
  hits = 0;
  isClosing = false;
  /** False until it has started, and after a limit cut a script off. Only a sound session is kept. */
  isSound = false;
  readonly idMarkup: Markup;
  #stores: Map<string, Map<string, Value>> | undefined;
  #imported: Set<Handler> | undefined;

  constructor(
    readonly program: Program,
    readonly id: string,
    /** The request being served. */
    public visit: Visit,
  ) {
    this.definitions = program.definitions;
    this.application = program.definitions.application;
    this.properties = new PropertyTable(this.application.properties, undefined);
    this.fields = new Fields(this.application.fields);
    this.scripts = new Scripts(this);
    this.idMarkup = new Markup(id);
    const { translations } = program.definitions;
    const code = translations.negotiate(visit.request.headers["accept-language"]);
    this.languageCode = code;
    this.translations = translations.table(code);
  }

  get scriptClass(): ScriptClass {
    return SESSION_CLASS;
  }

  /** Whether the language has a file of its own. If not, the default language shows. */
  setLanguage(code: string): boolean {
    const { translations } = this.definitions;
    this.languageCode = code;
    this.translations = translations.table(code);
    return translations.has(code);
  }

  translate(key: string): Markup | undefined {
    return this.translations.size === 0 ? undefined : this.translations.get(key.toLowerCase());
  }

  /** A translation never hides a value that was entered. */
  translateField(field: Field, property: string): Markup | undefined {
    if (this.translations.size === 0 || field.properties.isCopied(property)) return undefined;
    return (
      this.translate(`${field.name}.${property}`) ?? (property === "value" ? this.translate(field.name) : undefined)
    );
  }

  /** Objects that scripts keep here by name. */
  store(kind: "attributes" | "beans" | "cache" | "internal"): Map<string, Value> {
    this.#stores ??= new Map();
    return this.#stores.getOrInsertComputed(kind, () => new Map());
  }

  /** A page that is listed, or that a script has loaded. No other can be named by a request. */
  findPage(id: string): Page | undefined {
    return this.pages.get(id) ?? (this.application.pages.has(id) ? this.loadPage(id) : undefined);
  }

  loadPage(id: string, options?: { name?: string; parent?: Page; at?: Location }): Page {
    const loaded = this.pages.get(id);
    if (loaded) return loaded;
    const definition = this.definitions.page(options?.name ?? id, options?.at ?? this.application.pages.get(id));
    const page = new Page(this, id, definition);
    page.parent = options?.parent;
    this.pages.set(id, page);
    try {
      page.load();
    } catch (error) {
      this.pages.delete(id);
      throw error;
    }
    return page;
  }

  /** Fires `application_<event>`, if there is such a handler. */
  fire(event: string, input?: EventInput): ScriptEvent | undefined {
    const { handlers } = this.application;
    const handler = handlers.size === 0 ? undefined : handlers.get(`application_${event}`);
    return handler && this.scripts.fire(handler, this, input);
  }

  importOnce(handler: Handler, sender: Value): void {
    this.#imported ??= new Set();
    if (this.#imported.has(handler)) return;
    this.scripts.fireTopLevel(handler, sender);
    this.#imported.add(handler);
  }

  /** The variables that every template has, in a fresh map. */
  variables(): Map<string, Value> {
    return new TemplateVariables(this);
  }

  expand(source: Source, variables: Map<string, Value>): Markup {
    return this.scripts.render(templateOf(source), variables, source);
  }
}
