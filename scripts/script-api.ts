import { resolve } from "node:path";
import { API_CLASSES } from "../src/application/api/classes.ts";
import { FIELD_METHODS } from "../src/application/api/session-fields.ts";
import { PAGE_METHODS } from "../src/application/api/session-pages.ts";
import { TOOL_METHODS } from "../src/application/api/session-tools.ts";
import { WEB_METHODS } from "../src/application/api/session-web.ts";
import { simpleName } from "../src/languages/java/define.ts";
import type { ClassDescription, MethodDescription } from "../src/languages/model/script-class.ts";

export const PAGE = resolve(import.meta.dir, "../docs/script-api.md");
const MARK = "<!-- The rest is written by `bun scripts/script-api.ts`. -->";

const LISTED = [
  ...["Session", "ScriptEvent", "Component", "Page", "Widget", "Field", "Property", "Datatype", "EnumeratedDatatype"],
  ...["HttpServletRequest", "HttpServletResponse", "Upload", "ContextNode", "PublishControl"],
];

const SESSION_TOPICS = new Map<string, object>([
  ["Fields and datasources", FIELD_METHODS],
  ["Pages, templates and handlers", PAGE_METHODS],
  ["URLs, files and the request", WEB_METHODS],
  ["Languages, logs and caches", TOOL_METHODS],
]);

type Member = [name: string, description: MethodDescription<unknown>];

/** The page, with its reference part made from the descriptions that the interpreters run on. */
export function withReference(page: string): string {
  const descriptions = new Map(API_CLASSES.map(({ name, description }) => [simpleName(name), description]));
  const sections = LISTED.map((name) => section(name, descriptions.get(name) as ClassDescription<unknown>));
  return `${[page.slice(0, page.indexOf(MARK)) + MARK, ...sections].join("\n\n")}\n`;
}

function section(name: string, { doc, extends: base, fields = {}, methods = {} }: ClassDescription<unknown>): string {
  const isAccessor = ([method]: Member): boolean =>
    Object.keys(fields).some((field) => method.toLowerCase().replace(/^[gs]et/, "") === field.toLowerCase());
  const topicOf = ([method]: Member): string =>
    [...SESSION_TOPICS].find(([, members]) => name === "Session" && method in members)?.[0] ?? "";
  const topics = Map.groupBy(
    Object.entries(methods).filter((member) => !isAccessor(member)),
    topicOf,
  );
  const fieldLines = Object.entries(fields).map(([field, it]) => `- \`${field}: ${it.type}\` ${it.doc}`);
  return [
    `## ${name}`,
    base ? `${doc} It has all members of [${simpleName(base.name)}](#${simpleName(base.name).toLowerCase()}).` : doc,
    ...[...topics].map(([topic, members]) =>
      (topic ? [`### ${topic}\n`, ...methodLines(members)] : [...fieldLines, ...methodLines(members)]).join("\n"),
    ),
  ].join("\n\n");
}

/** Names that share one description share a line. */
function methodLines(members: readonly Member[]): string[] {
  return [...Map.groupBy(members, ([, description]) => description)].map(([{ signature, doc }, named]) => {
    const [name, ...aliases] = named.map(([each]) => each);
    const forms = [signature].flat().map((form) => `\`${name}${form}\``);
    return `- ${forms.join(", ")} ${doc}${aliases.map((alias) => ` Also \`${alias}\`.`).join("")}`;
  });
}

if (import.meta.main) await Bun.write(PAGE, withReference(await Bun.file(PAGE).text()));
