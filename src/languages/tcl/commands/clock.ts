import { Markup } from "../../model/markup.ts";
import { formatTime } from "../clock/format.ts";
import { scanTime, zoneNamed } from "../clock/scan.ts";
import { fail, type Outcome } from "../errors.ts";
import type { Interp } from "../interp.ts";
import { pairsOf } from "../values/lists.ts";
import { booleanOf, countOf } from "../values/numbers.ts";
import { stringOf, textOf, type Word } from "../values/word.ts";
import { choose, command, ensemble, type Options, takeAllOptions } from "./define.ts";

const DEFAULT_FORMAT = new Markup("%a %b %d %H:%M:%S %Z %Y");
const UNITS = ["years", "months", "weeks", "days", "hours", "minutes", "seconds"] as const;
const ZONE_OPTIONS = "-gmt= -timezone=";

function seconds(): number {
  return Math.floor(Date.now() / 1000);
}

function microseconds(): number {
  return Math.floor((performance.timeOrigin + performance.now()) * 1000);
}

function withinCalendar<Result>(compute: () => Result): Result {
  try {
    return compute();
  } catch (error) {
    if (error instanceof RangeError) fail("integer value too large to represent");
    throw error;
  }
}

function timeAt(time: Word, options: Options): Temporal.ZonedDateTime {
  const named = booleanOf(options.get("-gmt") ?? 0) ? "GMT" : stringOf(options.get("-timezone") ?? "");
  const zone = named === "" ? Temporal.Now.timeZoneId() : zoneNamed(named);
  return withinCalendar(() => Temporal.Instant.fromEpochMilliseconds(countOf(time) * 1000).toZonedDateTimeISO(zone));
}

function add(_: Interp, start: Word, ...args: Word[]): Outcome {
  const firstOption = args.findIndex((word) => /^-[a-z]/.test(stringOf(word)));
  let time = timeAt(start, takeAllOptions(firstOption < 0 ? [] : args.splice(firstOption), ZONE_OPTIONS, 0));
  for (const [count, unit] of pairsOf(args, "each count needs a unit")) {
    time = withinCalendar(() => time.add({ [choose(unit, UNITS, "unit")]: countOf(count) }));
  }
  return time.epochMilliseconds / 1000;
}

export const clock = ensemble({
  seconds: command("", seconds),
  milliseconds: command("", Date.now),
  microseconds: command("", microseconds),
  clicks: command("?-option?", (_, unit = "-microseconds") =>
    choose(unit, ["-microseconds", "-milliseconds"]) === "-milliseconds" ? Date.now() : microseconds(),
  ),
  add: command("clockval ?number units ...? ?-option value ...?", add),
  format: command("clockval ?-option value ...?", (_, time, ...args) => {
    const options = takeAllOptions(args, `-format= ${ZONE_OPTIONS}`, 0);
    return formatTime(timeAt(time, options), textOf(options.get("-format") ?? DEFAULT_FORMAT));
  }),
  scan: command("string ?-option value ...?", (_, text, ...args) => {
    const options = takeAllOptions(args, `-base= -format= ${ZONE_OPTIONS}`, 0);
    const format = options.has("-format") ? stringOf(options.get("-format") as Word) : undefined;
    return scanTime(stringOf(text), format, timeAt(options.get("-base") ?? seconds(), options));
  }),
});
