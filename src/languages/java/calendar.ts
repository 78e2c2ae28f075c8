import { toInteger, toRaw } from "../model/convert.ts";
import { defineClass, type ScriptClass } from "../model/script-class.ts";
import type { Value } from "../model/value.ts";
import { DAYS, MONTHS } from "./calendar-names.ts";
import { type Parts, type Time, timeOf } from "./date-pattern.ts";
import {
  DATE,
  getMilliseconds,
  MOMENT,
  Moment,
  setMilliseconds,
  withinCalendar,
  ZONE_METHODS,
  zoneAmong,
} from "./dates.ts";
import { javaError, method, procedure } from "./define.ts";

interface Field {
  readonly code: number;
  /** One more in this field is `step` more in this part of the time. */
  readonly part: keyof Parts;
  readonly step?: number;
  readonly read: (time: Time) => number;
  readonly greatest?: (time: Time) => number;
}

const DAY_OF_MONTH: Field = { code: 5, part: "day", read: ({ day }) => day, greatest: (time) => time.daysInMonth };

/** Weeks start on Sunday, and the first is the one with 1 January in it. */
function weekOfYear(time: Time): number {
  return Math.ceil(time.add({ days: 6 - (time.dayOfWeek % 7) }).dayOfYear / 7);
}

const FIELDS: Readonly<Record<string, Field>> = {
  YEAR: { code: 1, part: "year", read: ({ year }) => year },
  MONTH: { code: 2, part: "month", read: ({ month }) => month - 1 },
  WEEK_OF_YEAR: { code: 3, part: "day", step: 7, read: weekOfYear },
  DAY_OF_MONTH,
  DATE: DAY_OF_MONTH,
  DAY_OF_YEAR: { code: 6, part: "day", read: (time) => time.dayOfYear, greatest: (time) => time.daysInYear },
  DAY_OF_WEEK: { code: 7, part: "day", read: (time) => (time.dayOfWeek % 7) + 1 },
  AM_PM: { code: 9, part: "hour", step: 12, read: ({ hour }) => Number(hour >= 12) },
  HOUR: { code: 10, part: "hour", read: ({ hour }) => hour % 12 },
  HOUR_OF_DAY: { code: 11, part: "hour", read: ({ hour }) => hour },
  MINUTE: { code: 12, part: "minute", read: ({ minute }) => minute },
  SECOND: { code: 13, part: "second", read: ({ second }) => second },
  MILLISECOND: { code: 14, part: "millisecond", read: ({ millisecond }) => millisecond },
};

function unsupported(code: Value): never {
  throw javaError("IllegalArgumentException", `The calendar field ${toRaw(code)} is not available here`);
}

function fieldOf(code: Value): Field {
  return Object.values(FIELDS).find((field) => field.code === toInteger(code)) ?? unsupported(code);
}

/** Java works out the time only when it is read, so that setting month and day in either order gives one date. */
const pending = new WeakMap<Moment, { readonly parts: Parts; readonly milliseconds: number }>();

function change(self: Moment, changed: (parts: Parts) => Partial<Parts>): Moment {
  const { year, month, day, hour, minute, second, millisecond } = self.time;
  const earlier = pending.get(self);
  const before =
    earlier?.milliseconds === self.milliseconds
      ? earlier.parts
      : { year, month, day, hour, minute, second, millisecond };
  const parts = { ...before, ...changed(before) };
  self.milliseconds = withinCalendar(() => timeOf(parts, self.zone)).epochMilliseconds;
  pending.set(self, { parts, milliseconds: self.milliseconds });
  return self;
}

function setDate(self: Moment, args: readonly Value[]): Moment {
  const [year, month = 0, day = 1, ...rest] = args.map(toInteger);
  return change(self, (parts) => {
    const [hour = parts.hour, minute = parts.minute, second = parts.second] = rest;
    return { year, month: month + 1, day, hour, minute, second };
  });
}

function setField(self: Moment, field: Field, value: number): void {
  const { part, step = 1, read } = field;
  const isWholePart = field === DAY_OF_MONTH || part === "year" || part === "month";
  if (isWholePart) change(self, () => ({ [part]: value + Number(part === "month") }));
  else change(self, (parts) => ({ [part]: parts[part] + (value - read(self.time)) * step }));
}

function add(self: Moment, code: Value, amount: Value): void {
  const { part, step = 1 } = fieldOf(code);
  self.milliseconds = withinCalendar(() => self.time.add({ [`${part}s`]: toInteger(amount) * step })).epochMilliseconds;
}

function create(...args: Value[]): Moment {
  if (args.length < 3) return new Moment(GREGORIAN, Date.now(), zoneAmong(args));
  return setDate(new Moment(GREGORIAN, 0), [...args, 0, 0, 0]);
}

const CALENDAR = defineClass<Moment>({
  name: "java.util.Calendar",
  extends: MOMENT,
  constants: {
    ...Object.fromEntries(Object.entries(FIELDS).map(([name, { code }]) => [name, code])),
    ...Object.fromEntries(MONTHS.map((name, index) => [name.toUpperCase(), index])),
    ...Object.fromEntries(DAYS.map((name, index) => [name.toUpperCase(), ((index + 1) % 7) + 1])),
    AM: 0,
    PM: 1,
  },
  staticMethods: { getInstance: procedure("(zone?: TimeZone, locale?: Locale): Calendar", create) },
  methods: {
    ...ZONE_METHODS,
    getTime: method("(): Date", (self) => new Moment(DATE, self.milliseconds)),
    setTime: setMilliseconds,
    getTimeInMillis: getMilliseconds,
    setTimeInMillis: setMilliseconds,
    get: method("(field: number): number", (self, code) => {
      pending.delete(self);
      return fieldOf(code).read(self.time);
    }),
    getActualMaximum: method(
      "(field: number): number",
      (self, code) => fieldOf(code).greatest?.(self.time) ?? unsupported(code),
    ),
    set: method(
      [
        "(field: number, value: number): void",
        "(year: number, month: number, day: number, hour?: number, minute?: number, second?: number): void",
      ],
      (self, ...args) =>
        void (args.length > 2 ? setDate(self, args) : setField(self, fieldOf(args[0]), toInteger(args[1]))),
    ),
    add: method("(field: number, amount: number): void", add),
    clear: method("(): void", (self) => void change(setDate(self, [1970, 0, 1, 0, 0, 0]), () => ({ millisecond: 0 }))),
  },
});

const GREGORIAN: ScriptClass = defineClass({
  name: "java.util.GregorianCalendar",
  extends: CALENDAR,
  construct: procedure(
    "(yearOrZone?: unknown, month?: number, day?: number, hour?: number, minute?: number, second?: number)",
    create,
  ),
});

export const CALENDAR_CLASSES = [CALENDAR, GREGORIAN];
