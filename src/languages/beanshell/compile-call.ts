import { didYouMean } from "../../suggest.ts";
import { mistake } from "../java/define.ts";
import { callMethod, callStatic, classOf, construct, nullTarget, requireMethod } from "../model/dispatch.ts";
import type { Method, ScriptClass } from "../model/script-class.ts";
import type { Value } from "../model/value.ts";
import { compileBox } from "./boxing.ts";
import { COMMANDS } from "./commands.ts";
import { compileValue, compileValues } from "./compile-expression.ts";
import { compileNameOrClass, NamedClass } from "./compile-name.ts";
import { compileBody } from "./compile-statement.ts";
import { located } from "./locate.ts";
import { findScriptMethod, invoke, methodsInReach, noOverloadFits } from "./methods.ts";
import type { Evaluate, Scope } from "./scope.ts";
import { ScriptedObject } from "./scripted-object.ts";
import type { ExpressionOf } from "./syntax.ts";

export function compileCall({ target, name, args, at }: ExpressionOf<"call">): Evaluate {
  const argumentsOf = compileValues(args);
  if (!target) return located(at, (scope) => callByName(scope, name, argumentsOf(scope)));
  const receiverOf = target.kind === "name" ? compileNameOrClass(target.parts) : compileValue(target);
  const removedBox = name === "remove" && args.length === 1 && args[0] ? compileBox(args[0]) : undefined;
  let known: { readonly type: ScriptClass; readonly method: Method } | undefined;
  return located(at, (scope) => {
    const receiver = receiverOf(scope);
    const values = argumentsOf(scope);
    if (receiver instanceof NamedClass) return callStatic(receiver.type, name, values);
    if (receiver === null || receiver === undefined) throw nullTarget(`call ${name}() on`, receiver);
    // Kept out of the cache, which all sessions share and which would hold on to the object.
    if (receiver instanceof ScriptedObject) return callScripted(receiver, name, values);
    const type = classOf(receiver);
    if (removedBox?.(scope) && Array.isArray(receiver)) return removeObject(receiver, values[0]);
    if (known?.type !== type) known = { type, method: requireMethod(type, name, values.length) };
    return known.method.call(receiver, ...values);
  });
}

/** `list.remove(new Integer(1))` names an item, where `list.remove(1)` names a position. */
function removeObject(list: Value, item: Value): boolean {
  const index = callMethod(list, "indexOf", [item]);
  if (index !== -1) callMethod(list, "remove", [index]);
  return index !== -1;
}

function callScripted(receiver: ScriptedObject, name: string, args: readonly Value[]): Value {
  const method = findScriptMethod(receiver.frame, name, args);
  return method ? invoke(method, args) : requireMethod(receiver.scriptClass, name, args.length).call(receiver, ...args);
}

function callByName(scope: Scope, name: string, args: readonly Value[]): Value {
  const { frame } = scope;
  const method = findScriptMethod(frame, name, args);
  if (method) return invoke(method, args);
  const owner = frame.imports.findOwnerOf(name);
  if (owner) return callStatic(owner, name, args);
  const command = COMMANDS.get(name);
  if (command && args.length === 1) return command(scope, args[0]);
  const declared = methodsInReach(frame);
  const overloads = declared.filter((each) => each.name === name);
  if (overloads.length > 0) throw noOverloadFits(overloads, args);
  if (command) throw mistake(`${name}() takes one argument`);
  const suggestion = didYouMean(name, [...declared.map((each) => each.name), ...COMMANDS.keys()]);
  throw mistake(`There is no method ${name}().${suggestion || " A method must be declared before it is called"}`);
}

export function compileNew({ type, args, body, at }: ExpressionOf<"new">): Evaluate {
  const argumentsOf = compileValues(args);
  if (!body) return located(at, (scope) => construct(scope.frame.imports.require(type.name), argumentsOf(scope)));
  const declareMembers = compileBody(body);
  return (scope) => {
    const base = scope.frame.imports.require(type.name);
    if (base.construct && base.name !== "java.lang.Object") throw mistake(`A script cannot extend ${base.name}`);
    const frame = scope.frame.inner(scope);
    declareMembers(frame);
    frame.self.base = base;
    return frame.self;
  };
}
