import { doubleOf } from "../java/boxes.ts";
import { nested } from "../model/convert.ts";
import { classOf, findMethod, nullTarget, requireMethod, writeMember } from "../model/dispatch.ts";
import type { Method } from "../model/script-class.ts";
import type { Value } from "../model/value.ts";
import { fail } from "./errors.ts";
import type { Interp } from "./interp.ts";
import { Handle } from "./values/handle.ts";
import { dictOf, itemsOf } from "./values/lists.ts";
import { booleanOf, numberIn } from "./values/numbers.ts";
import { Dict, List, Real, stringOf, textOf, type Word } from "./values/word.ts";

/** `$object method ?arg ...?`, or `$object field ?value?`. */
export function callObject(tcl: Interp, { value: target }: Handle, [member, ...args]: readonly Word[]): Word {
  if (member === undefined) fail('wrong # args: should be "$object method ?arg ...?"');
  // Jacl chooses an overload by `{name type ...}`. Here the number of arguments is enough.
  const name = stringOf(itemsOf(member)[0] ?? "");
  if (target === null) throw nullTarget(`call ${name} on`, target);
  const type = classOf(target);
  const field = type.fields.get(name);
  if (field && args.length < 2 && !findMethod(type, name, args.length)) {
    if (args[0] !== undefined) writeMember(target, name, toValue(tcl, args[0], field.type));
    return tcl.handles.wordOf(field.get(target));
  }
  const method = requireMethod(type, name, args.length);
  return tcl.handles.wordOf(method.call(target, ...argumentsFor(tcl, method, args)));
}

/** Tcl has only strings, so the method's signature says what each should become. */
export function argumentsFor(tcl: Interp, method: Method | undefined, args: readonly Word[]): Value[] {
  const overloads = [method?.description.signature ?? []].flat().map(parameterTypes);
  const fitting = overloads.filter((types) => types.length === args.length);
  const candidates = fitting.length > 0 ? fitting : overloads;
  return args.map((word, index) => toValue(tcl, word, candidates.flatMap((types) => types[index] ?? []).join("|")));
}

function parameterTypes(signature: string): string[] {
  const parameters = signature.slice(1, signature.indexOf(")")).replace(/<[^>]*>/g, "");
  const fixed = parameters.split(",").filter((parameter) => /^\s*\w+\??:/.test(parameter));
  return fixed.map((parameter) => parameter.slice(parameter.indexOf(":") + 1));
}

/** `type` is in TypeScript's syntax. Where it leaves a choice, the word keeps the form that it has. */
export function toValue(tcl: Interp, word: Word, type = ""): Value {
  if (word instanceof Handle) return word.value;
  const choices = type
    .split("|")
    .map((choice) => choice.trim())
    .filter((choice) => choice !== "null");
  const isOnly = (pattern: RegExp): boolean => choices.every((choice) => pattern.test(choice));
  if (isOnly(/^(?:string|Markup|Text)$/)) return textOf(word);
  if (isOnly(/^boolean$/)) return booleanOf(word);
  const handle =
    isOnly(/^number$/) || word instanceof List || word instanceof Dict ? undefined : tcl.handles.find(stringOf(word));
  if (handle) return handle.value;
  if (isOnly(/^(?:Record|Map)$/) || (word instanceof Dict && !isOnly(/\[\]$/))) {
    return nested(() => new Map([...dictOf(word).entries].map(([key, item]) => [key, toValue(tcl, item)])));
  }
  if (isOnly(/\[\]$/) || word instanceof List) return nested(() => itemsOf(word).map((item) => toValue(tcl, item)));
  const scalar = (isOnly(/^number$/) ? numberIn(word) : null) ?? word;
  if (scalar instanceof Real) return doubleOf(scalar.value);
  if (typeof scalar === "number") return (scalar | 0) === scalar ? scalar : BigInt(scalar);
  return typeof scalar === "bigint" && BigInt.asIntN(64, scalar) === scalar ? scalar : textOf(scalar);
}
