import { posix } from "node:path";
import type { Location } from "../../../problem.ts";
import { ScriptError } from "../../model/errors.ts";
import type { ScriptHost, Source } from "../../model/language.ts";
import { isRelative, spellingsOf, translateModule } from "../modules.ts";
import type { Translation } from "../typescript.ts";
import { type Import, type Rewritten, rewrite, type UnitKind } from "./rewrite.ts";

const SCRIPTS = "resources/scripts/";
const LEADING_IMPORTS =
  /^(?:\s|\/\/.*|\/\*[\s\S]*?\*\/|import\b[\w\s$,*{}]*(["'])[^"'\n]*\1(?:\s*with\s*\{[^}]*\})?;?)*/;

export type Translate = (source: Source) => Translation;

let lastId = 0;
const units: Record<UnitKind, WeakMap<Source, Unit>> = {
  event: new WeakMap(),
  "top-level": new WeakMap(),
  module: new WeakMap(),
};

/** An event, a top-level script or a module, made ready for any sandbox. It does not keep its `Source` alive. */
export class Unit {
  readonly id = ++lastId;
  readonly file: string;
  readonly rewritten: Rewritten;
  readonly #lines: Uint32Array;
  readonly #candidates = new Map<Import, string[]>();

  private constructor(
    source: Source,
    translation: Translation,
    kind: UnitKind,
    /** On the search path. Only a module's is known. */
    private readonly name?: string,
  ) {
    this.file = source.file;
    this.rewritten = rewrite(translation, source.file, kind);
    this.#lines = Uint32Array.from(translation.code.split("\n"), (_, index) => translation.fileLineOf(index + 1));
  }

  static of(source: Source, kind: UnitKind, translate: Translate, name?: string): Unit {
    const known = units[kind].get(source);
    if (known) return known;
    const unit = new Unit(source, translate(kind === "event" ? allowingAwait(source) : source), kind, name);
    units[kind].set(source, unit);
    return unit;
  }

  locate(line: number): Location {
    return { file: this.file, line: this.#lines[line - 1] ?? this.#lines.at(-1) };
  }

  /** Finds what an import names on the search path of the session's application. */
  resolve(wanted: Import, host: ScriptHost): { source: Source; unit: Unit } {
    const fail = (message: string): never => {
      throw new ScriptError(message, { at: wanted.line > 0 ? { file: this.file, line: wanted.line } : undefined });
    };
    const candidates = this.#candidates.get(wanted) ?? this.#stemsOf(wanted.specifier).flatMap(spellingsOf);
    if (wanted.line > 0) this.#candidates.set(wanted, candidates);
    for (const name of candidates) {
      const source = host.findModule(name);
      if (!source) continue;
      const unit = Unit.of(source, "module", (module) => translateModule(name, module), name);
      const missing = wanted.names.find((exported) => unit.rewritten.exportNames?.has(exported) === false);
      return missing === undefined ? { source, unit } : fail(`The module ${name} does not export "${missing}"`);
    }
    return fail(
      `Cannot import "${wanted.specifier}": there is no such module on the search path. Modules go in ${SCRIPTS}`,
    );
  }

  #stemsOf(specifier: string): string[] {
    if (specifier.startsWith("/")) return [specifier.slice(1)];
    if (!isRelative(specifier)) return specifier.startsWith("resources/") ? [specifier] : [SCRIPTS + specifier];
    // An XML file is known only by its label, some tail of which is its name on the search path.
    const folders = posix.dirname(this.name ?? this.file).split("/");
    const starts = this.name ? [0] : [...folders.keys(), folders.length];
    const stems = starts.map((start) => posix.join(...folders.slice(start), specifier));
    return [...new Set(stems)].filter((stem) => !stem.startsWith("../") && !stem.includes("!/"));
  }
}

/** An event that awaits becomes an async function, which starts after its imports. */
function allowingAwait(source: Source): Source {
  if (!/\bawait\b/.test(source.text)) return source;
  const imports = LEADING_IMPORTS.exec(source.text)?.[0] ?? "";
  const body = source.text.slice(imports.length);
  if (!/\bawait\b/.test(body.replace(/\/\/.*/g, ""))) return source;
  return { ...source, text: `${imports};return (async () => {${body}\n})();` };
}
