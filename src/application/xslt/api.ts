import { toRaw, unexpected } from "../../languages/model/convert.ts";
import type { Markup } from "../../languages/model/markup.ts";
import { defineClass, type ScriptClass } from "../../languages/model/script-class.ts";
import type { ScriptObject, Value } from "../../languages/model/value.ts";
import { decodeXml } from "../../xml/decode.ts";
import { type Methods, method } from "../api/describe.ts";
import { tidyName } from "../definitions/definitions.ts";
import { currentSession } from "../model/current.ts";
import type { Session } from "../model/session.ts";
import { EmbeddedTemplates, TEMPLATE_NODE_CLASS } from "./embedded-templates.ts";
import { transform, type XsltHost } from "./transform.ts";

const STYLESHEET_ROOT = /^(?:[^<]|<[?!][^<]*)*<[^>]*["']http:\/\/www\.w3\.org\/1999\/XSL\/Transform["']/;

function readFile({ definitions }: Session, name: string): ReturnType<XsltHost["read"]> {
  const file = definitions.find(name)?.label;
  const bytes = definitions.bytes(name);
  return file === undefined || !bytes ? undefined : { text: decodeXml(bytes, file), file };
}

function transformFiles(session: Session, xml: string, xsl: string, given?: Value): Markup {
  if (given !== undefined && !(given instanceof Map)) throw unexpected("a map of parameters", given);
  const parameters = new Map([...(given ?? [])].map(([name, value]) => [toRaw(name), toRaw(value ?? "")]));
  const templates = new EmbeddedTemplates();
  const result = transform(
    { xml, xsl, parameters },
    {
      budget: session.program.budget,
      read: (name) => readFile(session, name),
      prepare: (text, file) => templates.extract(text, file),
      warn: (message) => session.program.settings.log("INFO", message),
    },
  );
  return templates.expand(result, session);
}

export const XSLT_SESSION_METHODS: Methods<Session> = {
  transform: method(
    "(xsl: string, xml: string, parameters?: Record<string, string>): Markup",
    "Applies an XSLT 1.0 stylesheet to a document. Both are files of the search path, and may come in either order.",
    (session, first, second, parameters) => {
      const [one, other] = [tidyName(toRaw(first)), tidyName(toRaw(second))];
      const isStylesheet = (name: string): boolean =>
        STYLESHEET_ROOT.test(readFile(session, name)?.text.replace(/<!--.*?-->/gs, "") ?? "");
      const isSwapped = !isStylesheet(one) && isStylesheet(other);
      return transformFiles(session, isSwapped ? one : other, isSwapped ? other : one, parameters);
    },
  ),
};

const TRANSFORM_CLASS: ScriptClass = defineClass<ScriptObject>({
  name: "com.dynamide.xsl.SaxonJDOMTransform",
  doc: "What older widgets call in place of `session.transform`.",
  construct: method("(): SaxonJDOMTransform", "It keeps no state.", () => ({ scriptClass: TRANSFORM_CLASS })),
  methods: {
    transform: method(
      "(xml: string, xsl: string, ...ignored: unknown[]): Markup",
      "Applies a stylesheet to a document. Both are named as `findAppFilename` names them.",
      (_, xml, xsl) => transformFiles(currentSession(), tidyName(toRaw(xml)), tidyName(toRaw(xsl))),
    ),
  },
});

export const XSLT_CLASSES = [TRANSFORM_CLASS, TEMPLATE_NODE_CLASS];
