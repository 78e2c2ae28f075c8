export interface Step {
  readonly name: string;
  /** Present for a method call. */
  readonly args?: readonly Expression[];
}

/** `$name.step.step(args)` */
export interface Reference {
  readonly kind: "reference";
  readonly offset: number;
  readonly name: string;
  readonly steps: readonly Step[];
}

/** What may stand both in a template and in a quoted string. */
export type Piece =
  { readonly kind: "text"; readonly text: string } | { readonly kind: "hole"; readonly offset: number } | Reference;

export type Operator = "||" | "&&" | "==" | "!=" | "<" | "<=" | ">" | ">=" | "+" | "-" | "*" | "/";

export interface Operation {
  readonly kind: "operation";
  readonly offset: number;
  readonly operator: Operator;
  readonly left: Expression;
  readonly right: Expression;
}

export type Expression =
  | Reference
  | Operation
  | { readonly kind: "constant"; readonly value: number | boolean | null | undefined }
  | { readonly kind: "string"; readonly pieces: readonly Piece[] }
  | { readonly kind: "list"; readonly items: readonly Expression[] }
  | { readonly kind: "map"; readonly entries: readonly (readonly [Expression, Expression])[] }
  | { readonly kind: "not"; readonly operand: Expression };

export type Block = readonly Node[];

export interface Foreach {
  readonly kind: "foreach";
  readonly target: Reference;
  readonly list: Expression;
  readonly index?: Reference;
  readonly from?: Expression;
  readonly limit?: Expression;
  readonly body: Block;
}

export interface Count {
  readonly kind: "count";
  readonly target: Reference;
  readonly from: Expression;
  readonly to: Expression;
  readonly step?: Expression;
  readonly body: Block;
}

export interface Assignment {
  readonly kind: "set" | "const" | "default" | "alternate";
  readonly target: Reference;
  readonly value: Expression;
}

export interface Conditional {
  readonly kind: "if";
  readonly branches: readonly { readonly test: Expression; readonly body: Block }[];
}

export interface MacroDefinition {
  readonly kind: "macro";
  readonly name: string;
  readonly parameters: readonly string[];
  readonly body: Block;
}

export interface MacroCall {
  readonly kind: "call";
  readonly name: string;
  readonly args: readonly Expression[];
}

export interface Include {
  readonly kind: "include";
  readonly name: Expression;
  readonly as?: "text" | "template";
}

export type Directive =
  | Foreach
  | Count
  | Assignment
  | Conditional
  | MacroDefinition
  | MacroCall
  | Include
  | { readonly kind: "setblock"; readonly target: Reference; readonly body: Block }
  | { readonly kind: "block"; readonly body: Block };

export type Node = Piece | (Directive & { readonly offset: number });
