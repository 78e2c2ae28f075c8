import { simpleName } from "../java/define.ts";
import type { MethodDescription, ScriptClass } from "./script-class.ts";

/** The types that TypeScript itself, or the caller's own text, declares. */
const KNOWN_TYPES = "Array Date Iterable Map Markup Record Set Uint8Array".split(" ");
/** An interface with one of these names would merge with a type of the language or of the web platform. */
const TAKEN_NAMES = /^(?:Boolean|Date|Element|Event|File|Iterator|Map|Math|Number|Object|Request|Response|Set|String)$/;

/**
 * One interface for each class, as the text of a `.d.ts`, with the members that it inherits.
 * `Markup` and the global variables are left to the caller. A type that no class describes becomes `any`.
 */
export function declarationsOf(classes: readonly ScriptClass[]): string {
  const byName = new Map(classes.map((type) => [simpleName(type.name), type]));
  const resolve = (types: string): string =>
    types.replace(/"[^"]*"|\b[A-Z]\w*\b(?!\??:)/g, (name) => {
      if (name.startsWith('"') || KNOWN_TYPES.includes(name)) return name;
      return byName.has(name) ? typeNameOf(name) : "any";
    });
  return [...byName.values()].map((type) => declare(type, resolve)).join("\n");
}

/** The name under which a class is declared, from its Java name. */
export function typeNameOf(className: string): string {
  const name = simpleName(className);
  return TAKEN_NAMES.test(name) ? `Script${name}` : name;
}

function declare(type: ScriptClass, resolve: (types: string) => string): string {
  const fields = [...type.fields].flatMap(([name, field]) => [
    ...comment(field.doc),
    `${field.set ? "" : "readonly "}${name}: ${resolve(field.type)};`,
  ]);
  const constants = [...type.constants].map(([name, value]) => {
    return `readonly ${name}: ${typeof value === "number" || typeof value === "boolean" ? typeof value : "any"};`;
  });
  const methods = [...new Map([...type.staticMethods, ...type.methods])]
    .filter(([name]) => !type.fields.has(name))
    .flatMap(([name, { description }]) => overloads(name, description, resolve));
  const members = [...fields, ...constants, ...methods].map((line) => `  ${line}`);
  return [...comment(type.description.doc), `interface ${typeNameOf(type.name)} {`, ...members, "}\n"].join("\n");
}

function overloads(
  name: string,
  { signature, doc }: MethodDescription<unknown>,
  resolve: (types: string) => string,
): string[] {
  return [signature].flat().flatMap((each) => [...comment(doc), `${name}${resolve(each)};`]);
}

function comment(doc: string | undefined): string[] {
  return doc ? [`/** ${doc.replaceAll("*/", "*\\/")} */`] : [];
}
