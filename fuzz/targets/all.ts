import type { Targets } from "../target.ts";
import { zip } from "./archives.ts";
import { configuration, expression, properties } from "./configuration.ts";
import { manifest, translations, webApps, xml } from "./documents.ts";
import { beanshell, escaper, tcl, webmacro } from "./languages.ts";
import { httpRange, opts, versionRange } from "./words.ts";

export const TARGETS: Targets = {
  xml,
  configuration,
  expression,
  properties,
  translations,
  manifest,
  "web-apps": webApps,
  webmacro,
  beanshell,
  tcl,
  escaper,
  "http-range": httpRange,
  "version-range": versionRange,
  opts,
  zip,
};
