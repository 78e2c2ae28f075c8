import { posix } from "node:path";
import type { Location } from "../../../problem.ts";
import { ScriptError } from "../../model/errors.ts";
import type { Source } from "../../model/language.ts";
import { isRelative, spellingsOf, translateModule } from "../modules.ts";
import type { Translation } from "../typescript.ts";

/** Where a script and its imports come from. */
export interface ScriptFiles {
  readonly main: string;
  /** How a message names the main script. */
  readonly label: string;
  /** Where an import that is not relative is looked for. Each ends in `/`. */
  readonly folders: readonly string[];
  find(name: string): Source | undefined;
}

/** The modules of one sandbox, by their names in the volume. */
export class ModuleTable {
  readonly #sources = new Map<string, Source>();
  readonly #lines = new Map<string, Translation["fileLineOf"]>();

  constructor(private readonly files: ScriptFiles) {}

  resolve(importer: string, specifier: string): string {
    const { main, folders } = this.files;
    const stems = isRelative(specifier)
      ? [posix.join(posix.dirname(importer), specifier)]
      : folders.map((folder) => posix.join(folder, specifier));
    const name = (specifier === main ? [main] : stems.flatMap(spellingsOf)).find((each) => this.#find(each));
    if (name !== undefined) return name;
    const advice = isRelative(specifier) ? "" : ". Packages must be bundled into the script";
    const from = this.#sources.get(importer);
    throw new ScriptError(`Cannot import "${specifier}": there is no such module${advice}`, {
      at: from && { file: from.file, line: lineOf(specifier, from) },
    });
  }

  read(name: string): string {
    const { code, fileLineOf } = translateModule(name, this.#find(name) as Source);
    this.#lines.set(name, fileLineOf);
    return code;
  }

  locate(name: string, line: number): Location | undefined {
    const file = this.#sources.get(name)?.file;
    return file === undefined ? undefined : { file, line: this.#lines.get(name)?.(line) };
  }

  #find(name: string): Source | undefined {
    const source = this.#sources.get(name) ?? this.files.find(name);
    if (source) this.#sources.set(name, source);
    return source;
  }
}

function lineOf(specifier: string, { text }: Source): number | undefined {
  const mentions = (line: string): boolean => line.includes(`"${specifier}"`) || line.includes(`'${specifier}'`);
  return text.split("\n").findIndex(mentions) + 1 || undefined;
}
