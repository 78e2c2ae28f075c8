import type { Location } from "../../problem.ts";
import type { Value } from "../model/value.ts";

export interface TypeName {
  /** As written: `int`, `List` or `java.util.List`. */
  readonly name: string;
  readonly dimensions: number;
  readonly at: Location;
}

export type Expression = { readonly at: Location } & (
  | { kind: "literal"; value: Value }
  /** A dotted name. Only running it tells variables, packages, classes and members apart. */
  | { kind: "name"; parts: string[] }
  | { kind: "member"; target: Expression; name: string }
  | { kind: "property"; target: Expression; name: Expression }
  | { kind: "index"; target: Expression; index: Expression }
  | { kind: "call"; target?: Expression; name: string; args: Expression[] }
  | { kind: "new"; type: TypeName; args: Expression[]; body?: Statement[] }
  | { kind: "newArray"; type: TypeName; sizes: Expression[] }
  | { kind: "arrayOf"; type: TypeName; items: Expression[] }
  | { kind: "class"; type: TypeName }
  | { kind: "unary"; operator: string; operand: Expression }
  | { kind: "step"; by: number; isPrefix: boolean; target: Expression }
  /** Operators of one precedence. A list, so that a long sum is not a deep tree. */
  | { kind: "binary"; first: Expression; rest: { operator: string; operand: Expression }[] }
  | { kind: "instanceof"; operand: Expression; type: TypeName }
  | { kind: "cast"; operand: Expression; type: TypeName }
  | { kind: "conditional"; condition: Expression; ifTrue: Expression; ifFalse: Expression }
  /** `operator` is "" for `=`, and "+" for `+=`. */
  | { kind: "assign"; operator: string; target: Expression; value: Expression }
);

export interface Parameter {
  readonly name: string;
  readonly type?: TypeName;
}

export interface Declarator extends Parameter {
  readonly value?: Expression;
}

export type Statement = { readonly at: Location } & (
  | { kind: "expression"; expression: Expression }
  | { kind: "declare"; isFinal: boolean; declarators: Declarator[] }
  | { kind: "method"; name: string; returns?: TypeName; parameters: Parameter[]; body: Statement[] }
  | { kind: "import"; name: string; isStatic: boolean }
  | { kind: "block"; body: Statement[] }
  | { kind: "if"; branches: { condition: Expression; body: Statement }[]; otherwise?: Statement }
  | { kind: "loop"; start: Statement[]; condition?: Expression; updates: Statement[]; body: Statement; isDo?: true }
  | { kind: "each"; variable: Parameter; items: Expression; body: Statement }
  | { kind: "switch"; subject: Expression; cases: { value?: Expression; start: number }[]; body: Statement[] }
  | { kind: "labeled"; label: string; body: Statement }
  | { kind: "break" | "continue"; label?: string }
  | { kind: "return"; value?: Expression }
  | { kind: "throw"; value: Expression }
  | { kind: "try"; body: Statement; catches: { parameter: Parameter; body: Statement }[]; cleanUp?: Statement }
);

export type ExpressionOf<Kind> = Extract<Expression, { kind: Kind }>;
export type StatementOf<Kind> = Extract<Statement, { kind: Kind }>;

export const PRIMITIVES: ReadonlySet<string> = new Set("boolean byte char short int long float double".split(" "));
