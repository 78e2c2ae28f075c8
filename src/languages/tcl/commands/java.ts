import { findJavaClass } from "../../java/classes.ts";
import { javaError } from "../../java/define.ts";
import { callStatic, classOf, construct, readMember, writeMember } from "../../model/dispatch.ts";
import { isText } from "../../model/markup.ts";
import type { ScriptClass } from "../../model/script-class.ts";
import { fail } from "../errors.ts";
import type { Interp } from "../interp.ts";
import { argumentsFor, toValue } from "../objects.ts";
import { itemsOf } from "../values/lists.ts";
import { flag, stringOf, type Word } from "../values/word.ts";
import { type Commands, command } from "./define.ts";

/** Jacl writes a constructor or method as a list of its name and parameter types. */
function nameIn(signature: Word): string {
  return stringOf(itemsOf(signature)[0] ?? "");
}

function fullName(word: Word): string {
  return nameIn(word).includes(".") ? nameIn(word) : `java.lang.${nameIn(word)}`;
}

function classNamed(tcl: Interp, word: Word): ScriptClass {
  const found = tcl.host.findClass(fullName(word)) ?? findJavaClass(fullName(word));
  if (!found) throw javaError("ClassNotFoundException", `The class ${nameIn(word)} is not available to scripts`);
  return found;
}

/** Jacl's `java` package, over the classes that BeanShell may use. */
export const JAVA_COMMANDS: Commands = {
  "java::new": command("class ?arg ...?", (tcl, name, ...args) => {
    const type = classNamed(tcl, name);
    return tcl.handles.wordOf(construct(type, argumentsFor(tcl, type.construct, args)));
  }),
  "java::call": command("class method ?arg ...?", (tcl, name, method, ...args) => {
    const type = classNamed(tcl, name);
    return tcl.handles.wordOf(
      callStatic(type, nameIn(method), argumentsFor(tcl, type.staticMethods.get(nameIn(method)), args)),
    );
  }),
  "java::field": command("objOrClass field ?value?", (tcl, owner, field, value?) => {
    const [target, name] = [toValue(tcl, owner), stringOf(field)];
    if (isText(target)) {
      const constant = classNamed(tcl, owner).constants.get(name);
      if (constant === undefined || value !== undefined)
        fail(`"${name}" is no field of ${stringOf(owner)} that can be used so`);
      return tcl.handles.wordOf(constant);
    }
    if (value !== undefined) writeMember(target, name, toValue(tcl, value, classOf(target).fields.get(name)?.type));
    return tcl.handles.wordOf(readMember(target, name));
  }),
  "java::instanceof": command("object class", (tcl, object, name) => {
    const value = toValue(tcl, object);
    return flag(value !== null && classOf(value).names.has(fullName(name)));
  }),
  "java::cast": command("class object", (_, _class, object) => object),
  "java::null": command("", (tcl) => tcl.handles.wordOf(null)),
  "java::isnull": command("object", (tcl, object) => flag(toValue(tcl, object) === null)),
};
