import { digestOf, digestPath } from "../../assembly/digest-path.ts";
import type { SearchPath } from "../../assembly/search-path.ts";
import type { Source } from "../../languages/model/language.ts";
import { type Limits, limitName } from "../../limits.ts";
import { CopalError, type Location } from "../../problem.ts";
import { didYouMean } from "../../suggest.ts";
import type { VolumeFile } from "../../volume/volume.ts";
import { decodeText, decodeXml } from "../../xml/decode.ts";
import type { XmlElement } from "../../xml/element.ts";
import { parseXml } from "../../xml/parse.ts";
import type { ApplicationSpec } from "../exchange.ts";
import { encodePath } from "../url-encoding.ts";
import { type ApplicationDefinition, readApplication } from "./application.ts";
import {
  type PageDefinition,
  readPage,
  readType,
  readWidget,
  type TypeDefinition,
  type WidgetDefinition,
} from "./page.ts";
import { checkRequirements } from "./requirements.ts";
import { TRANSLATIONS_DIRECTORY, Translations } from "./translations.ts";
import type { XmlFile, XmlFiles } from "./xml-file.ts";

export const APPLICATION_FILE = "application.xml";
export const WIDGETS_DIRECTORY = "resources/widgets";

/** An application's files, each read and parsed once, when first needed, for all of its sessions. */
export class Definitions implements XmlFiles {
  readonly #pages = new Map<string, PageDefinition>();
  readonly #types = new Map<string, TypeDefinition>();
  readonly #widgets = new Map<XmlElement, WidgetDefinition>();
  readonly #sources = new Map<string, Source>();
  readonly #includes = new Map<string, string>();
  /** What each name held when it was looked up. Kept only while edits are watched for. */
  readonly #seen: Map<string, string> | undefined;
  #application: ApplicationDefinition | undefined;
  #translations: Translations | undefined;
  #translationFiles = "";

  constructor(
    readonly spec: ApplicationSpec,
    readonly searchPath: SearchPath,
    readonly limits: Limits,
    watchesEdits: boolean,
  ) {
    this.#seen = watchesEdits ? new Map() : undefined;
  }

  get application(): ApplicationDefinition {
    if (this.#application) return this.#application;
    const file = this.require(APPLICATION_FILE, { file: `apps/${this.spec.name}` });
    const application = readApplication(file, this);
    checkRequirements("The application", file.root, this.spec);
    this.#application = application;
    return application;
  }

  get translations(): Translations {
    if (!this.#translations) {
      this.#translations = new Translations(this, this.application.defaultLanguage);
      if (this.#seen) this.#translationFiles = this.#listTranslations();
    }
    return this.#translations;
  }

  /** Whether a file that was used, or looked for, has changed since. */
  get isEdited(): boolean {
    if (!this.#seen) return false;
    if (this.#translations && this.#translationFiles !== this.#listTranslations()) return true;
    return [...this.#seen].some(([name, stamp]) => stamp !== this.#stampOf(this.searchPath.find(name)));
  }

  page(name: string, at: Location | undefined): PageDefinition {
    let page = this.#pages.get(name);
    if (!page) {
      page = readPage(name, this.require(`${name}.xml`, at), this);
      this.#pages.set(name, page);
    }
    return page;
  }

  type(name: string, at: Location): TypeDefinition {
    let type = this.#types.get(name);
    if (!type) {
      const fileName = [`${WIDGETS_DIRECTORY}/${name}.xml`, `${name}.xml`].find((each) => this.find(each));
      if (!fileName) throw new CopalError(this.#describeMissingType(name), at);
      const file = this.require(fileName, at);
      type = readType(name, file, this);
      checkRequirements(`The widget type "${name}"`, file.root, this.spec);
      this.#types.set(name, type);
    }
    return type;
  }

  /** A widget that is written inside a property, such as a grid's column. */
  widget(element: XmlElement, file: XmlFile): WidgetDefinition {
    return this.#widgets.getOrInsertComputed(element, () => readWidget(element, file, this));
  }

  /** The path below the mount at which a file is handed out, percent-encoded. */
  includePath(name: string): string | undefined {
    let path = this.#includes.get(name);
    if (path === undefined) {
      const file = this.searchPath.find(name);
      if (!file) return undefined;
      const bytes = this.#read(name, file, "scriptMemory");
      path = encodePath(digestPath(name, digestOf(bytes)));
      this.#includes.set(name, path);
    }
    return path;
  }

  find(name: string): VolumeFile | undefined {
    const file = this.searchPath.find(name);
    if (!file) this.#seen?.set(name, "");
    return file;
  }

  bytes(name: string): Uint8Array | undefined {
    const file = this.find(name);
    return file && this.#read(name, file, "xmlSize");
  }

  requireBytes(name: string): Uint8Array {
    const file = this.find(tidyName(name)) ?? missing(name, undefined);
    return this.#read(tidyName(name), file, "scriptMemory");
  }

  source(name: string): Source | undefined {
    let source = this.#sources.get(name);
    if (!source) {
      source = this.#decode(name);
      if (source) this.#sources.set(name, source);
    }
    return source;
  }

  requireSource(name: string, at: Location | undefined): Source {
    return this.source(tidyName(name)) ?? missing(name, at);
  }

  require(name: string, at: Location | undefined): XmlFile {
    const file = this.find(tidyName(name)) ?? missing(name, at);
    const text = decodeXml(this.#read(tidyName(name), file, "xmlSize"), file.label);
    return { name: tidyName(name), root: parseXml(text, file.label, { limits: this.limits }), text };
  }

  #decode(name: string): Source | undefined {
    const file = this.find(name);
    return file && { text: decodeText(this.#read(name, file, "xmlSize")), file: file.label, line: 1 };
  }

  #read(name: string, file: VolumeFile, limit: "xmlSize" | "scriptMemory"): Uint8Array {
    this.#seen?.set(name, this.#stampOf(file));
    if (file.size <= this.limits[limit]) return file.bytes();
    throw new CopalError(`The file is over the ${limitName(limit)} limit of ${this.limits[limit]} bytes`, {
      file: file.label,
    });
  }

  #stampOf(file: VolumeFile | undefined): string {
    if (!file) return "";
    return `${file.label} ${file.size > this.limits.xmlSize ? file.size : Bun.hash(file.bytes())}`;
  }

  #listTranslations(): string {
    return this.searchPath.list(TRANSLATIONS_DIRECTORY).join();
  }

  #describeMissingType(name: string): string {
    const known = this.searchPath.list(WIDGETS_DIRECTORY).map((each) => each.slice(WIDGETS_DIRECTORY.length + 1, -4));
    const advice = didYouMean(name, known) || " Add it, or import the assembly that has it.";
    return `There is no type "${name}": ${WIDGETS_DIRECTORY}/${name}.xml is not on the search path.${advice}`;
  }
}

/** A name as authors write it, with backslashes, doubled slashes or a leading one, as the search path spells it. */
export function tidyName(name: string): string {
  return name
    .trim()
    .replace(/[\\/]+/g, "/")
    .replace(/^\.?\//, "");
}

function missing(name: string, at: Location | undefined): never {
  throw new CopalError(`The file "${name}" is not on the search path`, at);
}
