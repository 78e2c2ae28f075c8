import { toBoolean, toInteger, toRaw, unexpected } from "../model/convert.ts";
import { Markup, type Text } from "../model/markup.ts";
import { defineClass, type ScriptClass } from "../model/script-class.ts";
import type { ScriptObject, Value } from "../model/value.ts";
import { isNumeric } from "./boxes.ts";
import { checkPattern, formatTime, parseTime, type Time } from "./date-pattern.ts";
import { javaError, type Methods, method, procedure } from "./define.ts";
import { hashOf } from "./hash.ts";
import { rawArgument, textArgument } from "./text.ts";

const DEFAULT_ZONE = Temporal.Now.timeZoneId();
const DEFAULT_PATTERN = new Markup("EEE MMM dd HH:mm:ss zzz yyyy");

export function withinCalendar<Result>(compute: () => Result): Result {
  try {
    return compute();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw javaError("IllegalArgumentException", "The time is outside the range of the calendar");
  }
}

export function timeAt(milliseconds: number, zone: string): Time {
  return withinCalendar(() => Temporal.Instant.fromEpochMilliseconds(milliseconds).toZonedDateTimeISO(zone));
}

/** A `Date` or a `Calendar`. */
export class Moment implements ScriptObject {
  constructor(
    readonly scriptClass: ScriptClass,
    public milliseconds: number,
    public zone = DEFAULT_ZONE,
  ) {}

  get time(): Time {
    return timeAt(this.milliseconds, this.zone);
  }
}

export function millisecondsOf(value: Value): number {
  if (value instanceof Moment) return value.milliseconds;
  if (isNumeric(value)) return toInteger(value);
  throw unexpected("a Date", value);
}

export const MOMENT = defineClass<Moment>({
  name: "java.lang.Comparable",
  methods: {
    before: method("(other: unknown): boolean", (self, other) => self.milliseconds < millisecondsOf(other)),
    after: method("(other: unknown): boolean", (self, other) => self.milliseconds > millisecondsOf(other)),
    compareTo: method("(other: unknown): number", (self, other) =>
      Math.sign(self.milliseconds - millisecondsOf(other)),
    ),
    clone: method("(): unknown", (self) => new Moment(self.scriptClass, self.milliseconds, self.zone)),
    hashCode: method("(): number", (self) => hashOf(BigInt(self.milliseconds))),
  },
  toText: (self) => formatTime(self.time, DEFAULT_PATTERN),
  equals: (self, other) => other instanceof Moment && other.milliseconds === self.milliseconds,
});

export const getMilliseconds = method<Moment>("(): number", (self) => BigInt(self.milliseconds));
export const setMilliseconds = method<Moment>("(time: unknown): void", (self, time) => {
  self.milliseconds = millisecondsOf(time);
});

export const DATE: ScriptClass = defineClass<Moment>({
  name: "java.util.Date",
  extends: MOMENT,
  construct: procedure("(milliseconds?: number)", (time = Date.now()) => new Moment(DATE, millisecondsOf(time))),
  methods: { getTime: getMilliseconds, setTime: setMilliseconds },
});

class TimeZone implements ScriptObject {
  readonly scriptClass = TIME_ZONE;

  constructor(readonly id: string) {}
}

/** An unknown name gives GMT, as in Java. */
function zoneNamed(name: string): TimeZone {
  try {
    const offset = name.replace(/^GMT([-+])(\d\d?):?(\d\d)?$/, (_, sign, hours, minutes = "00") =>
      [sign, hours.padStart(2, "0"), minutes].join(""),
    );
    return new TimeZone(timeAt(0, name === "GMT" ? "Etc/GMT" : offset).timeZoneId);
  } catch {
    return new TimeZone("Etc/GMT");
  }
}

const TIME_ZONE: ScriptClass = defineClass<TimeZone>({
  name: "java.util.TimeZone",
  methods: { getID: method("(): string", ({ id }) => id.replace(/^Etc\/GMT$|^(?=[-+])/, "GMT")) },
  staticMethods: {
    getDefault: procedure("(): TimeZone", () => new TimeZone(DEFAULT_ZONE)),
    getTimeZone: procedure("(name: string): TimeZone", (name) => zoneNamed(rawArgument(name))),
  },
});

export function zoneAmong(args: readonly Value[]): string | undefined {
  return args.find((argument) => argument instanceof TimeZone)?.id;
}

export const ZONE_METHODS: Methods<{ zone: string }> = {
  getTimeZone: method("(): TimeZone", (self) => new TimeZone(self.zone)),
  setTimeZone: method("(zone: TimeZone): void", (self, zone) => {
    if (!(zone instanceof TimeZone)) throw unexpected("a TimeZone", zone);
    self.zone = zone.id;
  }),
};

interface DateFormat extends ScriptObject {
  pattern: Text;
  zone: string;
  isLenient: boolean;
}

const SIMPLE_DATE_FORMAT: ScriptClass = defineClass<DateFormat>({
  name: "java.text.SimpleDateFormat",
  implements: ["java.text.DateFormat", "java.text.Format"],
  construct: procedure("(pattern: string, locale?: Locale)", (pattern): DateFormat => {
    const checked = checkPattern(textArgument(pattern));
    return { scriptClass: SIMPLE_DATE_FORMAT, pattern: checked, zone: DEFAULT_ZONE, isLenient: true };
  }),
  methods: {
    ...ZONE_METHODS,
    format: method("(date: Date): string", (self, date) =>
      formatTime(timeAt(millisecondsOf(date), self.zone), self.pattern),
    ),
    parse: method("(text: string): Date", ({ pattern, zone, isLenient }, text) => {
      const time = withinCalendar(() => parseTime(rawArgument(text), pattern, zone, isLenient));
      if (!time) throw javaError("java.text.ParseException", `Unparseable date: "${toRaw(text)}"`);
      return new Moment(DATE, time.epochMilliseconds);
    }),
    setLenient: method("(isLenient: boolean): void", (self, isLenient) => {
      self.isLenient = toBoolean(isLenient);
    }),
    applyPattern: method("(pattern: string): void", (self, pattern) => {
      self.pattern = checkPattern(textArgument(pattern));
    }),
    toPattern: method("(): string", (self) => self.pattern),
  },
});

/** Only English ones, since names and separators are always written as in English. */
const LOCALE_INSTANCE = defineClass<{ code: string }>({ name: "java.util.Locale", toText: ({ code }) => code });
const US = { scriptClass: LOCALE_INSTANCE, code: "en_US" };

const LOCALE = defineClass({
  name: LOCALE_INSTANCE.name,
  constants: { US, ENGLISH: { ...US, code: "en" } as ScriptObject, ROOT: { ...US, code: "" } as ScriptObject },
  staticMethods: { getDefault: procedure("(): Locale", () => US) },
});

export const DATE_CLASSES = [DATE, TIME_ZONE, SIMPLE_DATE_FORMAT, LOCALE];
