import { type LanguageName, loadLanguage } from "../../src/languages/languages.ts";
import { toHtml } from "../../src/languages/model/escape.ts";
import { parseJsonVariables } from "../../src/languages/model/json-variables.ts";
import type { ScriptHost, Source } from "../../src/languages/model/language.ts";
import { MarkupBuilder } from "../../src/languages/model/markup.ts";
import { compileTemplate } from "../../src/languages/webmacro/template.ts";
import { hostWith } from "../../test/languages/host.ts";
import { check, type Target } from "../target.ts";
import { recordedCases } from "./samples.ts";

/** Low, so that the many endless loops among the cases cost little. */
const newHost = (): ScriptHost => hostWith({ limits: { scriptTime: 50, scriptMemory: 4 * 1024 * 1024 } });
const sourceOf = (input: Buffer | string): Source => ({ text: input.toString(), file: "fuzz", line: 1 });

function scriptTarget(name: LanguageName): Target {
  return {
    samples: () => recordedCases<{ script: string }>(name).map(({ script }) => script),
    run: async (input) => (await loadLanguage(name)).createInterpreter(newHost()).runTopLevel(sourceOf(input), {}),
  };
}

export const beanshell = scriptTarget("beanshell");
export const tcl = scriptTarget("tcl");

const templates = recordedCases<{ template: string; context: object }>("webmacro");
const CONTEXT = sourceOf(JSON.stringify(Object.assign({}, ...templates.map(({ context }) => context))));

export const webmacro: Target = {
  samples: () => templates.map(({ template }) => template),
  run: (input) => toHtml(compileTemplate(sourceOf(input)).render(parseJsonVariables(CONTEXT), newHost())),
};

/** Each would add an element or an attribute named `intruder` if it were printed as it is in some place. */
const INTRUDERS = [
  "<intruder>",
  "\"'></script></style></textarea></title></iframe>--><intruder>",
  'a" intruder="1',
  "a' intruder='1",
  "a intruder=1 ",
  "a/intruder=1>",
];

/** The input is an author's markup, in which each `@` stands for outside text. */
export const escaper: Target = {
  samples: () => [
    "<p title=\"@\" lang='@' dir=@ @>@&amp;@</p><!-- @ --><@>",
    '<a href="/find?q=@#@" onclick="f(\'@\', @)" style="color: @">@</a><img src=@>',
    "<script>a = '@'; /* @ */ b = `${@}` / /'/; <!-- <script> </script> --> @</script>@",
    '<svg><style>a { b: "@" }</style><script>a = "@"</script><desc><xmp>@</xmp></desc></svg><math><b id=@>@</b></math>',
    "<style>p { color: @; content: '@'; background: url(@) }</style><textarea>@</textarea><title>@</title>",
    '<svg><style/>@<title>@</title><![CDATA[@]]></svg><iframe srcdoc="<p>@</p>">@</iframe><pre>@</pre>',
    '<script type="text/template"><b id=@>@</b></script><noscript><a id="@"></noscript><xmp>@</xmp><?pi @?>',
  ],
  run(input) {
    const [first = "", ...rest] = input.toString().split("@");
    for (const text of INTRUDERS) {
      const page = rest.reduce((built, markup) => built.add(text).markup(markup), new MarkupBuilder().markup(first));
      check(!hasIntruder(toHtml(page.build())), `The text ${text} became markup`);
    }
  },
};

/** As an HTML parser that is not ours sees it. */
function hasIntruder(page: string): boolean {
  let found = false;
  const element = (each: HTMLRewriterTypes.Element): void => {
    found ||= each.tagName === "intruder" || each.hasAttribute("intruder");
  };
  try {
    new HTMLRewriter().on("*", { element }).transform(page);
  } catch {
    // It gives up on markup that it finds ambiguous. What it saw until then still counts.
  }
  return found;
}
