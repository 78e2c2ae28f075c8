import { continuesToken, HOLE, mapHoles } from "./holes.ts";

const STRING_OR_COMMENT =
  /"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?|(?:\/\/|<!--)[^\r\n\u2028\u2029]*|\/\*.*?(?:\*\/|$)/sy;
const REGEXP = /\/(?:\\.|\[(?:\\.|[^\]\\\n])*\]?|[^/\\\n[])*\/?/y;
const TEMPLATE_PART = /.(?:\\.|\$(?!\{)|[^`\\$])*(?:`|\$\{)?/sy;
const TOKEN = /[\w$]+|\+\+|--|\s+|./sy;
const KEYWORD = /^(?:await|case|delete|do|else|in|instanceof|new|of|return|throw|typeof|void|yield)$/;
const STATEMENT_WITH_HEAD = /^(?:if|for|while|with)$/;

function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/**
 * Text in a string, template, regular expression or comment is escaped; anywhere else it becomes a string.
 * Nearly all punctuation is escaped, so that text does no harm even where the script is misread.
 */
export function escapeScript(code: string, texts: readonly string[]): string[] {
  const bare = holesInCode(code);
  return mapHoles(code, texts, (text, offset) => {
    const escaped = text.replace(/[^\w ,\xa0-\uffff]|[\u2028\u2029]/g, unicodeEscape);
    if (bare.has(offset)) return `"${escaped}"`;
    return continuesToken(code, offset) ? escaped.replace(/^[\w ]/, unicodeEscape) : escaped;
  });
}

/** The offsets of the holes that are in no literal or comment. */
function holesInCode(code: string): Set<number> {
  const holes = new Set<number>();
  /** Each open bracket: "${" in a template, "head" after `if` and its like, else the bracket itself. */
  const open: string[] = [];
  const last = code.lastIndexOf(HOLE);
  let offset = 0;
  let previous = "";
  let expectsValue = true;
  const take = (pattern: RegExp): string => {
    pattern.lastIndex = offset;
    const token = pattern.exec(code)?.[0] ?? "";
    offset += token.length;
    return token;
  };

  while (offset <= last) {
    const next = code[offset];
    const literal = take(STRING_OR_COMMENT);
    if (literal) {
      if (next === '"' || next === "'") expectsValue = false;
    } else if (next === "`" || (next === "}" && open.at(-1) === "${")) {
      if (next === "}") open.pop();
      expectsValue = take(TEMPLATE_PART).endsWith("${");
      if (expectsValue) open.push("${");
    } else if (next === "/" && expectsValue) {
      take(REGEXP);
      expectsValue = false;
    } else {
      if (next === HOLE) holes.add(offset);
      const token = take(TOKEN);
      if (token.trim() === "") continue;
      if (token === "(" || token === "{") open.push(STATEMENT_WITH_HEAD.test(previous) ? "head" : token);
      const closed = token === ")" || token === "}" ? open.pop() : undefined;
      const endsValue = /^(?:[\w$)\]\x80-\uffff]|\+\+|--)/.test(token) && (previous === "." || !KEYWORD.test(token));
      expectsValue = closed === "head" || !endsValue;
      previous = token;
    }
  }
  return holes;
}
