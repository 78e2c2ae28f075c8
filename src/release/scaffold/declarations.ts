import { API_CLASSES } from "../../application/api/classes.ts";
import { declarationsOf } from "../../languages/model/declarations.ts";

export const DECLARATIONS_FILE = "copal.d.ts";

const GLOBALS = `// The script API, for editors and tsc. "copal init --types DIR" writes this file again.

/** The event that is being handled. */
declare const event: ScriptEvent;
/** The visitor's session. */
declare const session: Session;
/** The same as \`session\`. */
declare const application: Session;

/** Makes markup of its literal parts. Strings among the values stay text, and are escaped in a page. */
declare function html(literals: TemplateStringsArray, ...values: unknown[]): Markup;

declare const isMarkup: unique symbol;
/** HTML that is printed as it is. Its string methods, and \`+\`, give plain text. */
interface Markup extends String {
  readonly [isMarkup]: true;
}
`;

export function scriptDeclarations(): string {
  return `${GLOBALS}\n${declarationsOf(API_CLASSES)}`;
}
