import { toRaw } from "../../languages/model/convert.ts";
import type { Source } from "../../languages/model/language.ts";
import { type Markup, MarkupBuilder } from "../../languages/model/markup.ts";
import { defineClass } from "../../languages/model/script-class.ts";
import type { ScriptObject, Value } from "../../languages/model/value.ts";
import { textOf } from "../../xml/element.ts";
import { parseXml } from "../../xml/parse.ts";
import { argument, method } from "../api/describe.ts";
import type { Session } from "../model/session.ts";

const PREFIX = /xmlns:([\w-]+)\s*=\s*["'][^"']*DynamideExtensionElementFactory["']/;
const START_TAG = /^\s*<((?:[^>"']|"[^"]*"|'[^']*')*?)\/?>/;

/**
 * `<dynamide:template>`, a WebMacro template inside a stylesheet. libxslt cannot call out, so each one is replaced by
 * instructions that leave a mark and the current element in the result, and is expanded there afterwards.
 */
export class EmbeddedTemplates {
  readonly #sources: Source[] = [];
  readonly #mark = crypto.randomUUID();

  /** A stylesheet with its templates taken out, and its lines where they were. */
  extract(text: string, file: string): string {
    const prefix = PREFIX.exec(text)?.[1];
    if (!prefix) return text;
    const skipped = String.raw`<!--.*?-->|<!\[CDATA\[.*?\]\]>`;
    const template = String.raw`(<${prefix}:template\b[^>]*(?<!/)>(?:${skipped}|[^<])*</${prefix}:template\s*>)`;
    return text.replace(
      new RegExp(`${skipped}|${template}`, "gs"),
      (whole, element: string | undefined, at: number) => {
        if (!element) return whole;
        const line = text.slice(0, at).split("\n").length;
        const index = this.#sources.push({ text: textOf(parseXml(element, file)), file, line }) - 1;
        const instructions = `${this.#mark}${index}:<x:copy-of select="self::*"/>${this.#mark}`;
        const lines = element.replace(/[^\n]/g, "");
        return `<x:if xmlns:x="http://www.w3.org/1999/XSL/Transform" test="1"${lines}>${instructions}</x:if>`;
      },
    );
  }

  expand(result: string, session: Session): Markup {
    const builder = new MarkupBuilder();
    for (const [index, part] of result.split(this.#mark).entries()) {
      const source = index % 2 === 0 ? undefined : this.#sources[Number.parseInt(part, 10)];
      if (!source) {
        builder.markup(part);
        continue;
      }
      const node: TemplateNode = { scriptClass: TEMPLATE_NODE_CLASS, xml: part.slice(part.indexOf(":") + 1).trim() };
      builder.add(session.expand(source, session.variables().set("template", node).set("TemplateState", node)));
    }
    return builder.build();
  }
}

/** The current element, written out. It stands in for each of the Saxon objects that led to it. */
interface TemplateNode extends ScriptObject {
  readonly xml: string;
}

function startTagOf({ xml }: TemplateNode): ReturnType<typeof parseXml> | undefined {
  const tag = START_TAG.exec(xml)?.[1];
  return tag === undefined ? undefined : parseXml(`<${tag}/>`, "(XSLT result)", { lazy: true });
}

function nodeOf(self: TemplateNode, given: Value): TemplateNode {
  return given === undefined ? self : argument(given, TEMPLATE_NODE_CLASS);
}

const itself = method<TemplateNode>("(): TemplateNode", "The current element.", (self) => self);

export const TEMPLATE_NODE_CLASS = defineClass<TemplateNode>({
  name: "com.dynamide.xsl.TemplateNode",
  doc: "`$template` and `$TemplateState` inside `<dynamide:template>`: the stylesheet's current element.",
  methods: {
    getSaxonContext: itself,
    getContextNodeInfo: itself,
    getCurrentNodeInfo: itself,
    getDisplayName: method("(): string", "The element's name.", (self) => /^<([^\s/>]*)/.exec(self.xml)?.[1] ?? ""),
    getAttributeValue: method(
      ["(name: string): string | null", "(namespace: string, name: string): string | null"],
      "An attribute that has no prefix.",
      (self, ...names) => startTagOf(self)?.attributes.get(toRaw(names.at(-1))) ?? null,
    ),
    copy: method(
      "(node?: TemplateNode): string",
      "The element as text.",
      (self, node): string => nodeOf(self, node).xml,
    ),
    outputChildren: method("(node?: TemplateNode): string", "The element's content as text.", (self, node): string =>
      nodeOf(self, node)
        .xml.replace(START_TAG, "")
        .replace(/<\/[^<>]*>$/, ""),
    ),
    escape: method("(text: string): string", "The string as text, which a page escapes.", (_, text) => toRaw(text)),
    lineCount: method("(text: string): number", "The number of lines.", (_, text) => toRaw(text).split("\n").length),
  },
});
