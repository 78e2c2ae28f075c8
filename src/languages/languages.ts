import type { Language } from "./model/language.ts";

export const LANGUAGE_NAMES = ["beanshell", "tcl", "javascript", "typescript"] as const;

export type LanguageName = (typeof LANGUAGE_NAMES)[number];

export function isLanguageName(name: string): name is LanguageName {
  return LANGUAGE_NAMES.some((known) => known === name);
}

/** A language's code is loaded only by a process that runs it. */
export async function loadLanguage(name: LanguageName): Promise<Language> {
  if (name === "beanshell") return (await import("./beanshell/language.ts")).beanshell;
  if (name === "tcl") return (await import("./tcl/language.ts")).tcl;
  return (await import("./javascript/language.ts"))[name];
}
