import { formatLocation } from "../../problem.ts";
import { nested, toText } from "../model/convert.ts";
import { callMethod } from "../model/dispatch.ts";
import { ScriptError } from "../model/errors.ts";
import { html, Markup, rawOf, type Text } from "../model/markup.ts";
import { defineClass, type ScriptClass } from "../model/script-class.ts";
import type { ScriptObject, Value } from "../model/value.ts";
import { method, procedure } from "./define.ts";
import { printLine } from "./system.ts";

export class Throwable implements ScriptObject {
  /** Set once it has been thrown, so that throwing it again keeps the first place. */
  #error: ScriptError | undefined;

  constructor(
    readonly scriptClass: ScriptClass,
    readonly message: Text | null,
    public cause: Throwable | null,
    error?: ScriptError,
  ) {
    this.#error = error;
  }

  toError(): ScriptError {
    this.#error ??= new ScriptError(rawOf(toText(this)), { javaClass: this.scriptClass.name, thrown: this });
    return this.#error;
  }

  /** Stands in for Java's stack trace: the script's file and line, and then the causes. */
  get trace(): Text {
    const at = this.#error?.at;
    const place = at ? `\n\tat ${formatLocation(at)}` : "";
    const causes = nested(() => (this.cause ? html`\nCaused by: ${this.cause.trace}` : ""));
    return html`${toText(this)}${place}${causes}`;
  }
}

const THROWABLE = defineClass<Throwable>({
  name: "java.lang.Throwable",
  implements: ["java.io.Serializable"],
  methods: {
    getMessage: method("(): string", (self) => self.message),
    getLocalizedMessage: method("(): string", (self) => self.message),
    getCause: method("(): Throwable", (self) => self.cause),
    initCause: method("(cause: Throwable): Throwable", (self, cause) => {
      self.cause = cause instanceof Throwable ? cause : null;
      return self;
    }),
    printStackTrace: method("(writer?: PrintWriter): void", (self, writer) =>
      writer === undefined ? printLine(self.trace) : callMethod(writer, "println", [self.trace]),
    ),
  },
  toText: ({ scriptClass, message }) =>
    message === null ? new Markup(scriptClass.name) : html`${scriptClass.name}: ${message}`,
});

export function defineException(name: string, base: ScriptClass): ScriptClass {
  const create = (...args: Value[]): Throwable => {
    const [message = null] = args;
    const cause = args.find((argument) => argument instanceof Throwable) ?? null;
    return new Throwable(type, message === null ? null : toText(message), cause);
  };
  const construct = procedure("(messageOrCause?: unknown, cause?: Throwable)", create);
  const type: ScriptClass = defineClass({ name, extends: base, construct });
  return type;
}

/** Each class, and those that extend it. A name with no package is one of `java.lang`. */
const FAMILIES: Record<string, string> = {
  Throwable: "Exception Error",
  Error: "AssertionError StackOverflowError OutOfMemoryError NoClassDefFoundError",
  Exception: `RuntimeException ClassNotFoundException CloneNotSupportedException InterruptedException io.IOException
    text.ParseException sql.SQLException security.NoSuchAlgorithmException net.URISyntaxException`,
  RuntimeException: `ArithmeticException ArrayStoreException ClassCastException IllegalArgumentException
    IllegalStateException IndexOutOfBoundsException NegativeArraySizeException NullPointerException SecurityException
    UnsupportedOperationException util.ConcurrentModificationException util.EmptyStackException
    util.NoSuchElementException`,
  IllegalArgumentException: "NumberFormatException util.IllegalFormatException util.regex.PatternSyntaxException",
  IndexOutOfBoundsException: "ArrayIndexOutOfBoundsException StringIndexOutOfBoundsException",
  "io.IOException": "io.FileNotFoundException io.UnsupportedEncodingException net.MalformedURLException",
  "util.IllegalFormatException": `util.IllegalFormatConversionException util.MissingFormatArgumentException
    util.UnknownFormatConversionException`,
};

function familyOf(name: string, base: ScriptClass): ScriptClass[] {
  const type = defineException(name.includes(".") ? `java.${name}` : `java.lang.${name}`, base);
  return [type, ...(FAMILIES[name]?.split(/\s+/) ?? []).flatMap((child) => familyOf(child, type))];
}

export const EXCEPTIONS: ReadonlyMap<string, ScriptClass> = new Map(
  familyOf("Throwable", THROWABLE).map((type) => [type.name, type]),
);

export const EXCEPTION = EXCEPTIONS.get("java.lang.Exception") as ScriptClass;

/** The object that a `catch` gets. */
export function throwableOf(error: ScriptError): Throwable {
  if (error.thrown instanceof Throwable) return error.thrown;
  const type = EXCEPTIONS.get(error.javaClass) ?? defineException(error.javaClass, EXCEPTION);
  return new Throwable(type, error.message, null, error);
}
