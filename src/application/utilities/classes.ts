import type { ScriptClass } from "../../languages/model/script-class.ts";
import { JACL_CLASSES } from "../../languages/tcl/jacl-classes.ts";
import { FILE, FILE_INPUT_STREAM, FILE_TOOLS } from "./files.ts";
import { ELEMENT, JDOM_FILE } from "./jdom.ts";
import { LOG, SERVLET_TOOLS } from "./servlet-tools.ts";
import { STRING_LIST } from "./string-list.ts";
import { STRING_TOOLS } from "./string-tools.ts";
import { TOOLS } from "./tools.ts";

/** Dynamide's helper classes, and the other libraries that its applications expect to find. */
export const UTILITY_CLASSES: readonly ScriptClass[] = [
  TOOLS,
  STRING_TOOLS,
  STRING_LIST,
  SERVLET_TOOLS,
  LOG,
  FILE_TOOLS,
  FILE,
  FILE_INPUT_STREAM,
  JDOM_FILE,
  ELEMENT,
  ...JACL_CLASSES,
];
