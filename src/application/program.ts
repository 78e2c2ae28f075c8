import { LRUCache } from "lru-cache";
import type { Place, SearchPath } from "../assembly/search-path.ts";
import type { Databases } from "../data/database.ts";
import { type LanguageName, loadLanguage } from "../languages/languages.ts";
import { Budget } from "../languages/model/budget.ts";
import type { Language } from "../languages/model/language.ts";
import type { ScriptClass } from "../languages/model/script-class.ts";
import type { Value } from "../languages/model/value.ts";
import type { Limits } from "../limits.ts";
import type { LogLevel } from "../log.ts";
import type { Location } from "../problem.ts";
import { decodeText } from "../xml/decode.ts";
import { API_CLASSES } from "./api/classes.ts";
import { Definitions } from "./definitions/definitions.ts";
import { languageNamed } from "./definitions/handlers.ts";
import type { ApplicationSpec } from "./exchange.ts";

const SHARED_CACHE_ENTRIES = 1000;

export interface ProgramSettings {
  readonly mode: "serve" | "test" | "publish";
  readonly limits: Limits;
  readonly dev: boolean;
  /** Takes what scripts print and log. */
  log(level: LogLevel, message: string, at?: Location): void;
  openDatabases(budget: Budget): Databases;
  /** Told of mistakes that do not stop a page, such as an include that is missing. */
  warn?(message: string, at?: Location): void;
}

let classes: ReadonlyMap<string, ScriptClass> | undefined;

/** One revision of an application's files, with all that its sessions share. */
export class Program {
  readonly definitions: Definitions;
  readonly budget: Budget;
  readonly sharedCache = new LRUCache<string, { value: Value }>({ max: SHARED_CACHE_ENTRIES });
  readonly languages = new Map<LanguageName, Language>();

  private constructor(
    spec: ApplicationSpec,
    searchPath: SearchPath,
    readonly settings: ProgramSettings,
  ) {
    this.definitions = new Definitions(spec, searchPath, settings.limits, settings.dev);
    this.budget = new Budget(settings.limits);
  }

  /** Pages load in the middle of scripts, which cannot wait, so every language in use is made ready first. */
  static async load(spec: ApplicationSpec, searchPath: SearchPath, settings: ProgramSettings): Promise<Program> {
    const program = new Program(spec, searchPath, settings);
    for (const name of languagesOn(searchPath, settings.limits)) {
      const language = await loadLanguage(name);
      await language.prepare(program);
      program.languages.set(name, language);
    }
    return program;
  }

  /** Whether an edit under `--dev` calls for a new load. One to a file not read yet may bring a new language. */
  get isOutdated(): boolean {
    if (!this.settings.dev) return false;
    const { isEdited, searchPath } = this.definitions;
    return isEdited || [...languagesOn(searchPath, this.settings.limits)].some((name) => !this.languages.has(name));
  }

  findClass(name: string): ScriptClass | undefined {
    classes ??= new Map(API_CLASSES.map((type) => [type.name, type]));
    return classes.get(name);
  }
}

/** The XML files of a place that could be pages or types, by their names on the search path. */
export function xmlFilesIn({ volume, prefix }: Place): string[] {
  return volume
    .list(prefix.slice(0, -1))
    .map((name) => name.slice(prefix.length))
    .filter((name) => name.endsWith(".xml") && !/^(apps|resources\/(static|html))\//.test(name));
}

function languagesOn({ places }: SearchPath, limits: Limits): Set<LanguageName> {
  return new Set(places.flatMap((place) => languagesIn(place, limits)));
}

function languagesIn(place: Place, limits: Limits): LanguageName[] {
  return xmlFilesIn(place).flatMap((name) => {
    const file = place.volume.file(place.prefix + name);
    try {
      const text = file && file.size <= limits.xmlSize ? decodeText(file.bytes()) : "";
      const tags = text.match(/<(event\s[^<>]*|liveEvalString)/g) ?? [];
      return tags.map((tag) => languageNamed(/\slanguage\s*=\s*["']?([^"'\s]*)/.exec(tag)?.[1] ?? ""));
    } catch {
      // A damaged file is reported when a request needs it.
      return [];
    }
  });
}
