import { LRUCache } from "lru-cache";
import { withHost } from "../java/running.ts";
import { Cursor, withLocation } from "../model/cursor.ts";
import { punchHoles } from "../model/escape.ts";
import { HOLE } from "../model/escaping/holes.ts";
import type { ScriptHost, Source } from "../model/language.ts";
import { type Markup, MarkupBuilder, type Text } from "../model/markup.ts";
import type { Value } from "../model/value.ts";
import { compileBlock } from "./compile-block.ts";
import { parseTemplate } from "./parse-block.ts";
import type { Emit } from "./scope.ts";

/** Holds nothing of any rendering, so all sessions share it. */
export interface Template {
  /** `#set` writes to `variables`. Nothing is escaped yet: that is for `toHtml`. */
  render(variables: Map<string, Value>, host: ScriptHost): Markup;
}

const CACHED_CHARACTERS = 2_000_000;
const HAS_CODE = /[$#\\]/;

const bySource = new WeakMap<Source, Emit>();
const byCode = new LRUCache<string, Emit>({
  max: 2000,
  maxSize: CACHED_CHARACTERS,
  sizeCalculation: (_, key) => key.length,
});

/** Throws a `ScriptError` if the template does not parse. */
export function compileTemplate(source: Source): Template {
  return templateOf(compileSource(source), []);
}

/** Compiles a string that a script holds. Only what an author wrote is code: outside text in it is only ever printed. */
export function compileText(text: Text, { file, line }: Omit<Source, "text">): Template {
  if (typeof text === "string" || !HAS_CODE.test(text.raw)) return templateOf((_, output) => output.add(text), []);
  const { code, texts } = punchHoles(text);
  const key = `${file}\0${line}\0${code}`;
  let emit = byCode.get(key);
  if (!emit) {
    emit = compile({ text: code, file, line });
    byCode.set(key, emit);
  }
  return templateOf(emit, texts);
}

function compileSource(source: Source): Emit {
  let emit = bySource.get(source);
  if (!emit) {
    emit = compile({ ...source, text: source.text.replaceAll(HOLE, "\ufffd") });
    bySource.set(source, emit);
  }
  return emit;
}

function compile(source: Source): Emit {
  const holes = new Map([...source.text.matchAll(/\uffff/g)].map(({ index }, number) => [index, number]));
  const cursor = new Cursor(source);
  try {
    return compileBlock({ source, holes, macros: new Map(), compileIncluded: compileSource }, parseTemplate(cursor));
  } catch (error) {
    throw withLocation(error, source, cursor.offset);
  }
}

function templateOf(emit: Emit, texts: readonly string[]): Template {
  return {
    render(variables: Map<string, Value>, host: ScriptHost): Markup {
      const output = new MarkupBuilder();
      withHost(host, () => emit({ variables, host, texts, call: undefined, depth: 0 }, output));
      return output.build();
    },
  };
}
