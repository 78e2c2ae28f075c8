import { toItems } from "../model/convert.ts";
import { withLocation } from "../model/cursor.ts";
import { compileCall, compileInclude } from "./compile-call.ts";
import { captured, compileExpression, compilePiece, inSequence } from "./compile-expression.ts";
import { compileCount, compileForeach } from "./compile-loop.ts";
import { compileReference, compileTarget } from "./compile-reference.ts";
import { isTrue } from "./operators.ts";
import type { Emit, Evaluate, Unit } from "./scope.ts";
import type { Assignment, Block, Conditional, Directive, Node } from "./syntax.ts";
import { Alternator } from "./variables.ts";

export function compileBlock(unit: Unit, block: Block): Emit {
  return inSequence(block.map((node) => compileNode(unit, node)));
}

function compileNode(unit: Unit, node: Node): Emit {
  if (node.kind === "text" || node.kind === "hole" || node.kind === "reference") return compilePiece(unit, node, false);
  try {
    const emit = compileDirective(unit, node);
    return (scope, output) => {
      try {
        emit(scope, output);
      } catch (error) {
        throw withLocation(error, unit.source, node.offset);
      }
    };
  } catch (error) {
    throw withLocation(error, unit.source, node.offset);
  }
}

function compileDirective(unit: Unit, directive: Directive): Emit {
  switch (directive.kind) {
    case "if":
      return compileIf(unit, directive);
    case "foreach":
      return compileForeach(unit, directive);
    case "count":
      return compileCount(unit, directive);
    case "block":
      return compileBlock(unit, directive.body);
    case "call":
      return compileCall(unit, directive);
    case "include":
      return compileInclude(unit, directive);
    case "macro":
      unit.macros.set(directive.name, { definition: directive });
      return inSequence([]);
    case "setblock":
      return compileAssignment(unit, "set", directive.target, captured(compileBlock(unit, directive.body)));
    default:
      return compileAssignment(unit, directive.kind, directive.target, compileExpression(unit, directive.value));
  }
}

function compileIf(unit: Unit, conditional: Conditional): Emit {
  const branches = conditional.branches.map(({ test, body }) => ({
    test: compileExpression(unit, test),
    body: compileBlock(unit, body),
  }));
  return (scope, output) => {
    for (let i = 0; i < branches.length; i++) {
      const branch = branches[i] as (typeof branches)[number];
      if (isTrue(branch.test(scope))) return branch.body(scope, output);
    }
  };
}

function compileAssignment(unit: Unit, kind: Assignment["kind"], target: Assignment["target"], value: Evaluate): Emit {
  const assign = compileTarget(unit, target);
  if (kind === "alternate") return (scope) => assign(scope, new Alternator(toItems(value(scope))));
  if (kind !== "default") return (scope) => assign(scope, value(scope));
  const current = compileReference(unit, target);
  // A map answers null for a key that it lacks.
  const isMember = target.steps.length > 0;
  return (scope) => {
    const held = current(scope);
    if (held === undefined || (isMember && held === null)) assign(scope, value(scope));
  };
}
