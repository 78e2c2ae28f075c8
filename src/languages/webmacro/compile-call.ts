import { didYouMean } from "../../suggest.ts";
import { mistake } from "../java/define.ts";
import { allowCharacters } from "../java/running.ts";
import { toText } from "../model/convert.ts";
import { LimitError } from "../model/errors.ts";
import { punchHoles } from "../model/escape.ts";
import { rawOf } from "../model/markup.ts";
import { compileExpression } from "./compile-expression.ts";
import { compileTurn } from "./compile-loop.ts";
import { compileTarget } from "./compile-reference.ts";
import { DIRECTIVE_NAMES } from "./parse-directive.ts";
import type { Argument, Call, Emit, Scope, Unit } from "./scope.ts";
import type { Expression, Include, MacroCall } from "./syntax.ts";

const DEEPEST_CALL = 100;
const TEMPLATE_FILE = /\.(?:wm|wmt|tml)$/i;

function inner(scope: Scope, call: Call | undefined): Scope {
  if (scope.depth >= DEEPEST_CALL) {
    throw new LimitError(
      `Macros and includes are nested more than ${DEEPEST_CALL} deep. Look for one that calls itself`,
    );
  }
  return { variables: scope.variables, host: scope.host, texts: scope.texts, call, depth: scope.depth + 1 };
}

export function compileCall(unit: Unit, call: MacroCall): Emit {
  const macro = unit.macros.get(call.name);
  if (!macro) throw unknownMacro(unit, call.name);
  const { parameters } = macro.definition;
  if (parameters.length !== call.args.length) {
    const form = `#${call.name}(${parameters.map((name) => `$${name}`).join(", ")})`;
    throw mistake(`${form} cannot take ${call.args.length} argument${call.args.length === 1 ? "" : "s"}`);
  }
  const args = new Map(call.args.map((each, index) => [parameters[index] as string, compileArgument(unit, each)]));
  if (!macro.body) {
    // Set first, so that a macro that calls itself is compiled only once.
    macro.body = {};
    macro.body.emit = compileTurn(unit, macro.definition.body);
  }
  const { body } = macro;
  return (scope, output) => body.emit?.(inner(scope, { args, caller: scope }), output);
}

function compileArgument(unit: Unit, expression: Expression): Argument {
  const isVariable = expression.kind === "reference" && !expression.steps.at(-1)?.args;
  const evaluate = compileExpression(unit, expression);
  return {
    evaluate(scope) {
      // An argument that uses another twice doubles the work at each level.
      scope.host.budget.step();
      return evaluate(scope);
    },
    assign: isVariable ? compileTarget(unit, expression) : undefined,
  };
}

function unknownMacro(unit: Unit, name: string): Error {
  if (name === "else" || name === "elseif") return mistake(`This #${name} follows no #if`);
  const advice =
    didYouMean(name, [...DIRECTIVE_NAMES, ...unit.macros.keys()]) || " A macro must be defined before it is called.";
  return mistake(`#${name} is not a directive or a macro.${advice} For a plain "#", write \\#`);
}

export function compileInclude(unit: Unit, include: Include): Emit {
  const evaluate = compileExpression(unit, include.name);
  return (scope, output) => {
    const text = toText(evaluate(scope));
    const name = rawOf(text);
    const outside = typeof text === "string" ? [text] : text.textSpans.length === 0 ? [] : punchHoles(text).texts;
    if (outside.some((part) => /[^\w-]/.test(part))) {
      throw mistake(
        `Cannot include "${name}": outside text may add only letters, digits, "_" and "-" to a file's name`,
      );
    }
    const source = scope.host.findModule(name);
    if (!source) throw mistake(`Cannot include "${name}": there is no such file`);
    scope.host.budget.step();
    const isTemplate = include.as ? include.as === "template" : TEMPLATE_FILE.test(name);
    if (isTemplate) unit.compileIncluded(source)(inner(scope, undefined), output);
    else output.markup(source.text);
    allowCharacters(output.length);
  };
}
