export const MONTHS = "January February March April May June July August September October November December".split(
  " ",
);

/** From Monday, as `dayOfWeek` counts. */
export const DAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split(" ");

export function zoneName(time: Temporal.ZonedDateTime): string {
  if (time.timeZoneId === "Etc/GMT") return "GMT";
  if (/^[-+]/.test(time.timeZoneId)) return time.offset.replace(":", "");
  return time.toLocaleString("en-US", { timeZoneName: "short" }).split(" ").at(-1) ?? "";
}
