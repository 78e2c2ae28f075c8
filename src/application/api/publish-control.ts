import { toBoolean, toRaw } from "../../languages/model/convert.ts";
import { defineClass, type ScriptClass } from "../../languages/model/script-class.ts";
import type { ScriptObject } from "../../languages/model/value.ts";
import { currentSession } from "../model/current.ts";
import { method } from "./describe.ts";

/** The `inputObject` of `application_onPublish`. */
export class PublishControl implements ScriptObject {
  isAborted = false;
  publishesListedPages = true;

  get scriptClass(): ScriptClass {
    return PUBLISH_CONTROL_CLASS;
  }
}

export const PUBLISH_CONTROL_CLASS = defineClass<PublishControl>({
  name: "com.dynamide.PublishControl",
  doc: "The `inputObject` of `application_onPublish`.",
  methods: {
    setAbort: method("(aborts: boolean): void", "Stops the publishing, which then fails.", (self, aborts) => {
      self.isAborted = toBoolean(aborts);
    }),
    setDoDefaultForThis: method(
      "(publishesListedPages: boolean): void",
      "False leaves out the listed pages.",
      (self, publishes) => {
        self.publishesListedPages = toBoolean(publishes);
      },
    ),
    addStatusMessage: method("(message: string): void", "Prints a line.", (_, message) =>
      currentSession().scripts.print(toRaw(message)),
    ),
  },
});
