import { toText } from "../../languages/model/convert.ts";
import { Markup, rawOf, type Text } from "../../languages/model/markup.ts";
import type { ScriptClass } from "../../languages/model/script-class.ts";
import type { ScriptObject, Value } from "../../languages/model/value.ts";
import { FIELD_CLASS } from "../api/field.ts";
import type { PropertyDefinitions } from "../definitions/property.ts";
import { PropertyTable } from "./property-table.ts";

const NO_PROPERTIES: PropertyDefinitions = new Map();

/** A named value that widgets show and requests set, with its error and other properties, such as a caption. */
export class Field implements ScriptObject {
  readonly properties: PropertyTable;
  hasError = false;
  errorMessage: Text = "";
  /** Only scripts may set a protected field. */
  isProtected = false;

  constructor(
    /** In upper case. */
    readonly name: string,
    definitions: PropertyDefinitions = NO_PROPERTIES,
  ) {
    this.properties = new PropertyTable(definitions, undefined);
  }

  get scriptClass(): ScriptClass {
    return FIELD_CLASS;
  }

  get value(): Value {
    return this.properties.value("value") ?? Markup.EMPTY;
  }

  get text(): Text {
    return toText(this.value);
  }

  /** A new value has not been found wrong yet, so this clears the error. */
  setValue(value: Value): void {
    this.properties.set("value", value);
    this.setError(false);
  }

  setError(hasError: boolean): void {
    this.hasError = hasError;
    if (!hasError) this.errorMessage = "";
  }

  /** An empty message clears the error. */
  setErrorMessage(message: Text): void {
    this.hasError = rawOf(message) !== "";
    this.errorMessage = message;
  }
}
