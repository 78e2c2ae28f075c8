import { INERT_DATABASES } from "../../data/inert-databases.ts";
import { unavailableClasses } from "../../languages/beanshell/language.ts";
import type { Limits } from "../../limits.ts";
import { CopalError, type Location, messageOf, type Problem, Problems } from "../../problem.ts";
import { didYouMean } from "../../suggest.ts";
import { APPLICATION_FILE, tidyName, WIDGETS_DIRECTORY } from "../definitions/definitions.ts";
import type { Handler, Handlers } from "../definitions/handlers.ts";
import type { MarkupSource } from "../definitions/markup-source.ts";
import { type PageDefinition, readType, type TypeDefinition } from "../definitions/page.ts";
import type { PropertyDefinitions } from "../definitions/property.ts";
import { Program } from "../program.ts";
import { locate, placeholdersIn } from "../render/layout.ts";
import { describeMissingWidget } from "../render/render.ts";
import { templateOf } from "../render/templates.ts";
import { takeInventory } from "./inventory.ts";
import type { Subject } from "./stage.ts";

const FIRED_EVENTS = [
  ...["onImport", "onStart", "onResume", "onAction", "queryNextPage", "onClose", "onError", "onWidgetError"],
  ...["onLoad", "onValidate", "onClick", "onOutput", "beforeOutput", "afterOutput", "onLeave"],
  ...["beforePublish", "onPublish", "afterPublish", "LIST", "GET", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"],
];

/** What is wrong with an application's files, as far as that shows without running any of them. */
export async function inspectApplication({ spec, searchPath }: Subject, limits: Limits): Promise<Problem[]> {
  const settings = { mode: "test", limits, dev: false, log() {}, openDatabases: () => INERT_DATABASES } as const;
  return inspect(await Program.load(spec, searchPath, settings));
}

export function inspect(program: Program): Problem[] {
  return new Inspection(program).run();
}

class Inspection {
  readonly #problems = new Problems();
  readonly #types = new Map<string, TypeDefinition>();
  readonly #handlers: Handler[] = [];

  constructor(private readonly program: Program) {}

  run(): Problem[] {
    const { definitions } = this.program;
    const inventory = takeInventory(definitions);
    const at = { file: definitions.find(APPLICATION_FILE)?.label ?? definitions.spec.name };
    const pages = new Map<string, Location>(inventory.pages.map((name) => [name, at]));
    if (definitions.find(APPLICATION_FILE)) this.#attempt(at, () => this.#application(pages));
    for (const [name, listedAt] of pages) this.#attempt(listedAt, () => this.#page(name, listedAt));
    for (const { name, isShared } of inventory.types.filter((type) => !this.#types.has(type.name))) {
      // What a shared type requires is the concern of the applications that use it.
      const read = (): TypeDefinition =>
        readType(name, definitions.require(`${WIDGETS_DIRECTORY}/${name}.xml`, at), definitions);
      this.#attempt(at, () => this.#type(isShared ? read() : definitions.type(name, at)));
    }
    this.#scripts();
    return this.#problems.all;
  }

  #application(pages: Map<string, Location>): void {
    const { application } = this.program.definitions;
    this.#problems.add(...application.problems);
    for (const [name, at] of application.pages) pages.set(name, at);
    const { defaultPage } = application;
    if (defaultPage !== "" && !application.pages.has(defaultPage)) {
      this.#problems.error(
        application.at,
        `The default page "${defaultPage}" is not listed.${didYouMean(defaultPage, application.pages.keys())}`,
      );
    }
    this.#parts(application);
  }

  #page(name: string, at: Location): void {
    const page = this.program.definitions.page(name, at);
    this.#parts(page);
    for (const { type, properties } of page.widgets) {
      this.#type(type);
      this.#templates(properties);
    }
    this.#placeholders(page);
  }

  /** Only warnings, since a directive may leave a placeholder out, and a script may make its widget. */
  #placeholders({ name, markup: { source, hasPlaceholders }, widgets }: PageDefinition): void {
    if (!hasPlaceholders || source.text.includes("dynamideRawOutput")) return;
    const ids = widgets.map(({ id }) => id);
    for (const placeholder of placeholdersIn(source.text)) {
      const warn = (message: string): void => this.#problems.warning(locate(source, placeholder.tag), message);
      if (placeholder.kind === "widget") {
        if (!ids.includes(placeholder.id)) warn(describeMissingWidget(name, placeholder.id, ids));
      } else if (!this.program.definitions.find(tidyName(`${placeholder.href}.xml`))) {
        warn(`The file "${placeholder.href}.xml" is not on the search path`);
      }
    }
  }

  #type(type: TypeDefinition): void {
    if (this.#types.has(type.name)) return;
    this.#types.set(type.name, type);
    this.#parts(type);
  }

  #parts({
    handlers,
    properties,
    markup,
  }: {
    handlers: Handlers;
    properties: PropertyDefinitions;
    markup?: MarkupSource;
  }): void {
    this.#handlers.push(...handlers.values());
    this.#templates(properties);
    if (markup?.isTemplate) this.#attempt(markup.source, () => templateOf(markup.source));
  }

  #templates(properties: PropertyDefinitions): void {
    for (const { value } of properties.values()) {
      const template = value?.kind === "text" && value.template;
      if (template) this.#attempt(template, () => templateOf(template));
    }
  }

  #scripts(): void {
    const beanshell = this.#handlers.filter((handler) => this.#parses(handler) && handler.language === "beanshell");
    const imports = beanshell.filter(({ name }) => name.endsWith("onImport")).map(({ source }) => source);
    for (const { source } of beanshell) {
      for (const { name, at } of unavailableClasses(source, this.program, imports)) {
        this.#problems.warning(
          at,
          `The class ${name} is not available to scripts, so this line fails if it is reached`,
        );
      }
    }
  }

  /** Authors switch a handler off by renaming it, so one that the server never fires by itself gets only a warning. */
  #parses({ name, language, source }: Handler): boolean {
    const event = name.slice(name.lastIndexOf("_") + 1);
    const isFired = FIRED_EVENTS.includes(event);
    const intended =
      !isFired &&
      FIRED_EVENTS.find((each) => each !== each.toUpperCase() && each.toLowerCase() === event.toLowerCase());
    if (intended)
      this.#problems.warning(source, `The handler "${name}" is never fired: the event is spelled "${intended}"`);
    try {
      this.program.languages.get(language)?.checkSyntax(source);
      return true;
    } catch (error) {
      this.#problems[isFired ? "error" : "warning"](
        (error instanceof CopalError && error.at) || source,
        messageOf(error),
      );
      return false;
    }
  }

  #attempt(at: Location, check: () => unknown): void {
    try {
      check();
    } catch (error) {
      this.#problems.caught(error, at);
    }
  }
}
