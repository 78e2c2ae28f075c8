import type { Location } from "../../problem.ts";
import type { Source } from "../model/language.ts";
import { type ClassFinder, classPartOf, Imports } from "./imports.ts";
import { parseScript } from "./parse-statement.ts";
import type { Expression, Statement } from "./syntax.ts";

export interface ClassUse {
  /** With its package, if the script gives it. */
  readonly name: string;
  readonly at: Location;
}

type Node = Statement | Expression;

/**
 * Where a script makes an object of, or reaches into, a class that is not on the allow-list. Importing one, or naming
 * it as a type, does no harm. `earlier` are the scripts whose imports and variables it sees, such as `onImport`.
 * Throws a `ScriptError` if the script does not parse.
 */
export function unavailableClasses(source: Source, host: ClassFinder, earlier: readonly Source[] = []): ClassUse[] {
  const nodes = nodesIn(parseScript(source));
  const inSight = [...earlier.flatMap((other) => nodesIn(parseScript(other))), ...nodes];
  const variables = new Set(inSight.flatMap(variablesOf));
  const imports = inSight
    .filter((node) => node.kind === "import")
    .reduce((known, { name, isStatic }) => known.with(name, isStatic), new Imports(host));
  return nodes.flatMap((node) => {
    const parts = dottedNameOf(node);
    const name = node.kind === "new" ? node.type.name : !variables.has(parts[0] ?? "") && classPartOf(parts);
    return name && !imports.find(name) ? [{ name: imports.fullName(name), at: node.at }] : [];
  });
}

/** A name with a member after it. Each is met once: `a.b.c()` as its call, and `a.b.c` as itself. */
function dottedNameOf(node: Node): readonly string[] {
  if (node.kind === "call" && node.target?.kind === "name" && node.target.parts.length === 1) return node.target.parts;
  return node.kind === "name" && node.parts.length > 1 ? node.parts : [];
}

function variablesOf(node: Node): string[] {
  if (node.kind === "declare") return node.declarators.map(({ name }) => name);
  if (node.kind === "method") return node.parameters.map(({ name }) => name);
  if (node.kind === "each") return [node.variable.name];
  if (node.kind === "try") return node.catches.map(({ parameter }) => parameter.name);
  return node.kind === "assign" && node.target.kind === "name" ? [node.target.parts.join(".")] : [];
}

function nodesIn(tree: unknown): Node[] {
  if (typeof tree !== "object" || tree === null) return [];
  if (!("kind" in tree)) return Object.values(tree).flatMap(nodesIn);
  return tree.kind === "literal" ? [] : [tree as Node, ...Object.values(tree).flatMap(nodesIn)];
}
