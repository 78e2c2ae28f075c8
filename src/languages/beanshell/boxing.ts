import { isNumeric } from "../java/boxes.ts";
import type { Evaluate } from "./scope.ts";
import { type Expression, PRIMITIVES } from "./syntax.ts";

/**
 * A wrapped number is held as the bare number. Java tells them apart in `==` and in `List.remove`,
 * so a variable also remembers the box that its value came in.
 */
export type Box = symbol;

const WRAPPER = /^(java\.lang\.)?(Byte|Short|Integer|Long|Float|Double|Character|Boolean)$/;

/** For a box whose identity is not known. Such values are compared by content. */
const SOME_BOX: Box = Symbol();

/** The box in which an expression gives its value, as far as its form tells. */
export function compileBox(node: Expression): Evaluate<Box | undefined> | undefined {
  if (node.kind === "new") return WRAPPER.test(node.type.name) ? () => Symbol() : undefined;
  if (node.kind === "cast") return PRIMITIVES.has(node.type.name) ? undefined : () => SOME_BOX;
  if (node.kind === "call") {
    const isWrapper = node.target?.kind === "name" && WRAPPER.test(node.target.parts.join("."));
    return isWrapper && node.name === "valueOf" ? () => SOME_BOX : undefined;
  }
  const [name, member] = node.kind === "name" ? node.parts : [];
  if (name === undefined || member !== undefined) return undefined;
  return (scope) => {
    const { box, type, value } = scope.find(name) ?? {};
    if (type && PRIMITIVES.has(type.name)) return undefined;
    return box ?? (type && isNumeric(value) ? SOME_BOX : undefined);
  };
}

/** Whether both expressions are boxes, and not the same one. */
export function compileDistinct(left: Expression, right: Expression): Evaluate<boolean> | undefined {
  const [leftBox, rightBox] = [compileBox(left), compileBox(right)];
  if (!leftBox || !rightBox) return undefined;
  return (scope) => {
    const [one, other] = [leftBox(scope) ?? SOME_BOX, rightBox(scope) ?? SOME_BOX];
    return one !== other && one !== SOME_BOX && other !== SOME_BOX;
  };
}
