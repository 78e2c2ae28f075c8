import { messageOf } from "../../problem.ts";
import { ScriptError } from "../model/errors.ts";
import type { Source } from "../model/language.ts";
import { asJavaScript, fromTypeScript, type Translation } from "./typescript.ts";

/** The files that an import may mean, in order. As in TypeScript, `./money.js` also finds `money.ts`. */
export function spellingsOf(name: string): string[] {
  if (/\.m?js$/.test(name)) return [name, name.replace(/js$/, "ts")];
  if (/\.(m?ts|json)$/.test(name)) return [name];
  return [".ts", ".js", "/index.ts", "/index.js"].map((ending) => name + ending);
}

export function isRelative(specifier: string): boolean {
  return /^\.\.?(\/|$)/.test(specifier);
}

/** A module as JavaScript, by the extension of its name. */
export function translateModule(name: string, source: Source): Translation {
  if (/\.m?ts$/.test(name)) return fromTypeScript(source);
  if (!name.endsWith(".json")) return asJavaScript(source);
  try {
    const json = JSON.stringify(JSON.parse(source.text.replace(/^\uFEFF/, "")));
    return asJavaScript({ ...source, text: `export default JSON.parse(${JSON.stringify(json)});` });
  } catch (error) {
    throw new ScriptError(messageOf(error), { at: { file: source.file } });
  }
}
