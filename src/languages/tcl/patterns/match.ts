import { runningBudget } from "../../java/running.ts";
import { stringOf, type Word } from "../values/word.ts";
import { patternOf } from "./regex.ts";

/** Whether a character is among members such as `a-z_`. */
export function isInSet(members: string, character: string): boolean {
  return (members.match(/.-.|./gs) ?? []).some((member) => {
    const [from, to] = [member.charAt(0), member.charAt(member.length - 1)];
    return (character >= from && character <= to) || (character >= to && character <= from);
  });
}

/** Goes back only to the last `*`, so no pattern takes more than quadratic time. */
export function matchesGlob(pattern: string, text: string, ignoresCase = false): boolean {
  if (ignoresCase) return matchesGlob(pattern.toLowerCase(), text.toLowerCase());
  const tokens = pattern.match(/\[[^\]]*\]?|\\.|./gs) ?? [];
  const fits = (token: string | undefined, character: string): boolean =>
    token === "?" ||
    (token?.[0] === "[" ? isInSet(token.replace(/^\[|\]$/g, ""), character) : token?.at(-1) === character);
  let [token, offset, star, resumeAt] = [0, 0, -1, 0];
  while (offset < text.length) {
    runningBudget().step();
    if (tokens[token] === "*") [star, resumeAt] = [token++, offset];
    else if (fits(tokens[token], text.charAt(offset))) [token, offset] = [token + 1, offset + 1];
    else if (star < 0) return false;
    else [token, offset] = [star + 1, ++resumeAt];
  }
  return tokens.slice(token).every((each) => each === "*");
}

/** `mode` is `-exact`, `-glob` or `-regexp`. */
export function matcherOf(mode: string, word: Word, ignoresCase: boolean): (text: string) => boolean {
  const pattern = stringOf(word);
  if (mode === "-glob") return (text) => matchesGlob(pattern, text, ignoresCase);
  if (mode === "-exact")
    return (text) => (ignoresCase ? text.toLowerCase() === pattern.toLowerCase() : text === pattern);
  const find = patternOf(word, new Map(ignoresCase ? [["-nocase", 1]] : []));
  return (text) => find(text, 0) !== undefined;
}
