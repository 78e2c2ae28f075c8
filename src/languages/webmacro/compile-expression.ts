import { JavaArray } from "../java/array.ts";
import { allowCharacters } from "../java/running.ts";
import { mapKey, toText } from "../model/convert.ts";
import { withLocation } from "../model/cursor.ts";
import { Markup, MarkupBuilder } from "../model/markup.ts";
import { compileReference, unprintable } from "./compile-reference.ts";
import { isTrue, OPERATIONS } from "./operators.ts";
import type { Emit, Evaluate, Unit } from "./scope.ts";
import type { Expression, Operation, Piece } from "./syntax.ts";

export function compileExpression(unit: Unit, expression: Expression): Evaluate {
  switch (expression.kind) {
    case "reference":
      return compileReference(unit, expression);
    case "operation":
      return compileOperation(unit, expression);
    case "string":
      return compileString(unit, expression.pieces);
    case "constant":
      return () => expression.value;
    case "not": {
      const operand = compileExpression(unit, expression.operand);
      return (scope) => !isTrue(operand(scope));
    }
    case "list": {
      const items = expression.items.map((item) => compileExpression(unit, item));
      return (scope) => new JavaArray(items.map((item) => item(scope)));
    }
    case "map": {
      const entries = expression.entries.map(
        ([key, value]) => [compileExpression(unit, key), compileExpression(unit, value)] as const,
      );
      return (scope) => new Map(entries.map(([key, value]) => [mapKey(key(scope)), value(scope)]));
    }
  }
}

function compileOperation(unit: Unit, operation: Operation): Evaluate {
  const left = compileExpression(unit, operation.left);
  const right = compileExpression(unit, operation.right);
  if (operation.operator === "&&") return (scope) => isTrue(left(scope)) && isTrue(right(scope));
  if (operation.operator === "||") return (scope) => isTrue(left(scope)) || isTrue(right(scope));
  const apply = OPERATIONS[operation.operator];
  return (scope) => {
    try {
      return apply(left(scope), right(scope));
    } catch (error) {
      throw withLocation(error, unit.source, operation.offset);
    }
  };
}

function compileString(unit: Unit, pieces: readonly Piece[]): Evaluate {
  if (pieces.every((piece) => piece.kind === "text")) {
    const literal = new Markup(pieces.map((piece) => piece.text).join(""));
    return () => literal;
  }
  return captured(inSequence(pieces.map((piece) => compilePiece(unit, piece, true))));
}

/** Makes a value of what would have been printed. */
export function captured(emit: Emit): Evaluate {
  return (scope) => {
    const output = new MarkupBuilder();
    emit(scope, output);
    allowCharacters(output.length);
    return output.build();
  };
}

export function inSequence(emits: readonly Emit[]): Emit {
  if (emits.length === 1) return emits[0] as Emit;
  return (scope, output) => {
    for (let i = 0; i < emits.length; i++) (emits[i] as Emit)(scope, output);
  };
}

/** Null may be printed into a quoted string, but not into the output. A void method prints nothing. */
export function compilePiece(unit: Unit, piece: Piece, isQuoted: boolean): Emit {
  if (piece.kind === "text") {
    const { text } = piece;
    return (_, output) => output.markup(text);
  }
  if (piece.kind === "hole") {
    const index = unit.holes.get(piece.offset) as number;
    return (scope, output) => output.add(scope.texts[index] as string);
  }
  const evaluate = compileReference(unit, piece);
  const mayBeVoid = piece.steps.at(-1)?.args !== undefined;
  return (scope, output) => {
    const value = evaluate(scope);
    if (value === undefined ? !mayBeVoid : value === null && !isQuoted) throw unprintable(unit, scope, piece, value);
    try {
      if (value !== undefined) output.add(toText(value));
    } catch (error) {
      throw withLocation(error, unit.source, piece.offset);
    }
  };
}
