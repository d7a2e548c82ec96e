// Series' symbols, and the names that the screen gives them.

import { MONTHS, day, matches } from "../ui/format.js";
import { plain } from "./decimal.js";

export const MONTH_CODES = "FGHJKMNQUVXZ";

/** The parts of LEG27-20270120-231.25-C-E. */
export function terms(symbol) {
  const [future, digits, strike, right, style] = symbol.split("-");
  const expiry = digits?.replace(/(\d{4})(\d\d)(\d\d)/, "$1-$2-$3");
  return { product: future.slice(0, -3), future, expiry, strike, right, style };
}

export const symbolOf = ({ future, expiry, strike, right, style }) =>
  [future, expiry.replaceAll("-", ""), plain(strike), right, style].join("-");

/** The product of a future, a series or a strategy. */
export const productCode = (symbol) => terms(symbol.split(":")[1] ?? symbol).product;

export const RIGHTS = { C: "Call", P: "Put" };
export const STYLES = { A: "American", E: "European" };

/** 2027-01-20 is "20Jan27". */
export const shortDay = (date) => day(date).replace(/ (\w+) \d\d/, "$1");
export const shortStyle = (style) => (style === "A" ? "Am" : "Eur");

/** "LEG27 20Jan27 231.25 Call Eur". A future is just its symbol. */
export function seriesName(symbol) {
  const { future, expiry, strike, right, style } = terms(symbol);
  if (!expiry) return future;
  return `${future} ${shortDay(expiry)} ${strike} ${RIGHTS[right]} ${shortStyle(style)}`;
}

const NAME =
  /\b([A-Z]+\d\d) +(\d\d?)([A-Z]{3})(\d\d)\b(?: +([\d.]+)(?: +(call|put)(?: +(am|eur))?)?\b)?/gi;

/** Turns each name that `seriesName` gives, or the start of one, back into its symbol. */
export const withSymbols = (text) =>
  text.replace(NAME, (name, future, dayOfMonth, monthName, year, strike, right, style) => {
    const month = MONTHS.findIndex((each) => matches(each.slice(0, 3), monthName)) + 1;
    if (!month) return name;
    const expiry = `20${year}${String(month).padStart(2, "0")}${dayOfMonth.padStart(2, "0")}`;
    return [future, expiry, strike, right?.[0], style?.[0]].filter(Boolean).join("-").toUpperCase();
  });

/** LEG27 is "February 2027". */
export const futureMonth = (future) =>
  `${MONTHS[MONTH_CODES.indexOf(future.at(-3))]} 20${future.slice(-2)}`;
