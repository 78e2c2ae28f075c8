import { runningBudget } from "../../java/running.ts";
import { concatenate, mapRuns } from "../../java/text.ts";
import { html, Markup, rawOf, type Text } from "../../model/markup.ts";

export const SPACE = new Markup(" ");

const SPECIAL = /[ \t-\r{}[\]$";\\]/g;
const CONTROLS: Readonly<Record<string, string>> = { "\t": "t", "\n": "n", "\v": "v", "\f": "f", "\r": "r" };

/** The text that reads back as these items, both as a list and as a command. */
export function formatList(items: readonly Text[]): Text {
  return concatenate(items.map(quote), SPACE);
}

function quote(item: Text, index: number): Text {
  runningBudget().step();
  const raw = rawOf(item);
  const isComment = index === 0 && raw.startsWith("#");
  if (raw !== "" && !isComment && raw.search(SPECIAL) < 0) return item;
  const fitsBraces = isBalanced(raw);
  if (fitsBraces && (isComment || /^$|^[{"]|[ \t-\r[$;\\]/.test(raw))) return html`{${item}}`;
  const special = fitsBraces ? /[\]"]/g : SPECIAL;
  const escaped = mapRuns(item, (run) => run.replace(special, (each) => `\\${CONTROLS[each] ?? each}`));
  return isComment ? html`\\${escaped}` : escaped;
}

function isBalanced(raw: string): boolean {
  let depth = 0;
  for (const [token] of raw.matchAll(/\\(?:\r\n|.)?|[{}]/gs)) {
    if (token === "{") depth++;
    else if (token === "\\" || token.endsWith("\n") || (token === "}" && --depth < 0)) return false;
  }
  return depth === 0;
}
