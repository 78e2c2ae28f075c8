import { OBJECT } from "../model/dispatch.ts";
import { defineClass, type ScriptClass } from "../model/script-class.ts";
import { BIG_NUMBER_CLASSES } from "./big-numbers.ts";
import { BUFFER_CLASSES } from "./buffer.ts";
import { CALENDAR_CLASSES } from "./calendar.ts";
import { CODEC_CLASSES } from "./codecs.ts";
import { COLLECTION_HELPERS } from "./collections.ts";
import { COMPARATOR } from "./compare.ts";
import { DATE_CLASSES } from "./dates.ts";
import { EXCEPTIONS } from "./exceptions.ts";
import { LIST_CLASSES } from "./lists.ts";
import { MAP_CLASSES } from "./maps.ts";
import { MATH } from "./math.ts";
import { NUMBER_FORMAT_CLASSES } from "./number-format.ts";
import { NUMBER_CLASSES } from "./number-statics.ts";
import { REGEX_CLASSES } from "./pattern.ts";
import { RANDOM_CLASSES } from "./random.ts";
import { READER_CLASSES } from "./readers.ts";
import { BYTE_ARRAY_INPUT_STREAM } from "./streams.ts";
import { SYSTEM } from "./system.ts";
import { TEXT_CLASSES } from "./text-statics.ts";
import { STRING_TOKENIZER } from "./tokenizer.ts";

export const ALLOWED_CLASSES: readonly ScriptClass[] = [
  OBJECT,
  SYSTEM,
  MATH,
  COMPARATOR,
  STRING_TOKENIZER,
  BYTE_ARRAY_INPUT_STREAM,
  ...NUMBER_CLASSES,
  ...BIG_NUMBER_CLASSES,
  ...TEXT_CLASSES,
  ...BUFFER_CLASSES,
  ...LIST_CLASSES,
  ...MAP_CLASSES,
  ...COLLECTION_HELPERS,
  ...REGEX_CLASSES,
  ...RANDOM_CLASSES,
  ...CODEC_CLASSES,
  ...DATE_CLASSES,
  ...CALENDAR_CLASSES,
  ...NUMBER_FORMAT_CLASSES,
  ...READER_CLASSES,
  ...EXCEPTIONS.values(),
];

/** Types that a script may name, but that have nothing static and no constructor. */
const INTERFACES = [
  ...new Set(ALLOWED_CLASSES.flatMap((type) => [...type.names])),
  "java.lang.Runnable",
  "java.util.Iterator",
  "java.util.ListIterator",
  "java.util.Map.Entry",
].map((name) => defineClass({ name }));

const CLASSES = new Map([...INTERFACES, ...ALLOWED_CLASSES].map((type) => [type.name, type]));

/** An allow-listed class of Java's own library, by its full name. */
export function findJavaClass(name: string): ScriptClass | undefined {
  return CLASSES.get(name);
}
