import type { ScriptClass } from "../../languages/model/script-class.ts";

/** Dynamide's helper classes, and the other libraries that its applications expect to find. */
export const UTILITY_CLASSES: readonly ScriptClass[] = [];
