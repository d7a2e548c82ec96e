// Values as people read them. Prices stay decimal strings throughout; times are Chicago's.

export const MONTHS =
  "January February March April May June July August September October November December".split(
    " ",
  );
const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];

const chicago = (options) =>
  new Intl.DateTimeFormat("en-US", { timeZone: "America/Chicago", ...options });
const CLOCK = chicago({ hour: "2-digit", minute: "2-digit", second: "2-digit", hourCycle: "h23" });
const CALENDAR = chicago({ year: "numeric", month: "2-digit", day: "2-digit" });

/** A moment is an ISO 8601 string or milliseconds since 1970. */
export const time = (moment) => CLOCK.format(new Date(moment));
export const minute = (moment) => time(moment).slice(0, 5);

export function dateOf(moment) {
  const parts = CALENDAR.formatToParts(new Date(moment));
  const part = (type) => parts.find((each) => each.type === type).value;
  return `${part("year")}-${part("month")}-${part("day")}`;
}

/** 2027-01-20 is "20 Jan 2027". */
export function day(date) {
  const [year, month, dayOfMonth] = date.split("-");
  return `${Number(dayOfMonth)} ${MONTHS[month - 1].slice(0, 3)} ${year}`;
}

export const weekday = (date) => WEEKDAYS[new Date(date).getUTCDay()];
export const dayAndMinute = (moment) => `${day(dateOf(moment))}, ${minute(moment)}`;

/** "4:05", rounded up so that 0:00 is never shown early. */
export function countdown(milliseconds) {
  const seconds = Math.max(0, Math.ceil(milliseconds / 1000));
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
}

/** "3 days", "2h 05m" or "4m 30s". */
export function duration(milliseconds) {
  const seconds = Math.max(0, Math.ceil(milliseconds / 1000));
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  if (hours >= 48) return `${Math.floor(hours / 24)} days`;
  if (hours) return `${hours}h ${String(minutes).padStart(2, "0")}m`;
  return `${minutes}m ${String(seconds % 60).padStart(2, "0")}s`;
}

/** Pads a decimal with zeros to as many places as `step` has. It never rounds. */
export function padded(decimal, step) {
  if (decimal === null || decimal === undefined) return "";
  const [whole, fraction = ""] = decimal.split(".");
  const places = fraction.padEnd(step?.split(".")[1]?.length ?? 0, "0");
  return places ? `${whole}.${places}` : whole;
}

/** An integer or a decimal string, with commas between its thousands. */
export function grouped(number) {
  if (number === null || number === undefined) return "";
  const [whole, ...fraction] = String(number).split(".");
  return [whole.replace(/\B(?=(\d{3})+$)/g, ","), ...fraction].join(".");
}

export const signed = (number) => (number > 0 ? "+" : "") + grouped(number);
export const dollars = (amount) => `$${grouped(padded(amount, "0.01"))}`.replace("$-", "-$");
export const counted = (count, noun) => `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const spaced = (name) => name.replaceAll("_", " ");
export const sentence = (text) => capitalised(text).replace(/[^.?!]$/, "$&.");

/** Whether every word of `query` is somewhere in `text`. */
export function matches(text, query) {
  const lower = text.toLowerCase();
  return query
    .toLowerCase()
    .split(/\s+/)
    .every((word) => lower.includes(word));
}

/** "a", "a and b" or "a, b and c". */
export const listed = (items) =>
  [items.slice(0, -1).join(", "), items.at(-1)].filter(Boolean).join(" and ");

/** Whole dollars with their sign, as "+$1,200". */
export const signedDollars = (amount) => signed(amount).replace(/^[+-]?/, "$&$$");
