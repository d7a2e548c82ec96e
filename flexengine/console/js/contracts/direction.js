// Which way round each strategy is shown.
//
// The venue keeps one book for a strategy and its reverse, under the symbol whose first leg is
// bought. The console shows a strategy the way that its user last asked for it, or else the way
// that its shape is usually quoted. `inUserTerms` turns what the venue sends, and `inVenueTerms`
// turns a command back. The symbol itself never changes, and is never shown.

import { savedDirections } from "../ui/preferences.js";
import { changedByUser } from "../ui/redraw.js";
import { negate } from "./decimal.js";
import { shapeOf, strategyName } from "./shapes.js";
import { isStrategy, parseStrategy, reversed } from "./strategies.js";
import { seriesName } from "./symbols.js";

const MOST_REMEMBERED = 500;
// It marks a command that has been turned round. JSON leaves a symbol out.
const REVERSED = Symbol("reversed");
const SIDE_FIELDS = ["side", "limit_side", "aggressor"];
const SIGNED_FIELDS = [
  ...["price", "limit", "bid", "ask", "last_price", "indicative_price", "premium"],
  ...["value", "delta", "gamma", "vega", "theta"],
];
const PAIRED_FIELDS = [
  ["bid", "ask"],
  ["bids", "asks"],
  ["bid_quantity", "ask_quantity"],
  ["buyer", "seller"],
  ["buy_id", "sell_id"],
  ["buy_order", "sell_order"],
];
const STRATEGY_IN_TEXT = /[BS][\d.]+:[A-Z\d.@-]*[A-Z\d](?:_[BS][\d.]+:[A-Z\d.@-]*[A-Z\d])+/g;

// Read once, so that another tab cannot turn a price round under this one's ticket.
const asked = new Map(JSON.parse(savedDirections.get() ?? "[]"));

export const otherSide = (side) => (side === "buy" ? "sell" : "buy");

export function rememberDirection(symbol, direction) {
  asked.delete(symbol);
  asked.set(symbol, direction);
  savedDirections.set(JSON.stringify([...asked].slice(-MOST_REMEMBERED)));
  changedByUser("series", "books", "rfqs", "orders", "trades", "reports", "series-day");
}

/** -1 for a strategy that is shown as the reverse of its symbol, and otherwise 1. */
export function directionOf(symbol) {
  if (!isStrategy(symbol)) return 1;
  if (asked.has(symbol)) return asked.get(symbol);
  const strategy = parseStrategy(symbol);
  return !shapeOf(strategy.legs) && shapeOf(reversed(strategy).legs) ? -1 : 1;
}

/** The legs and hedge that are held by buying the strategy as it is shown. */
export const shownStrategy = (symbol, direction = directionOf(symbol)) =>
  direction > 0 ? parseStrategy(symbol) : reversed(parseStrategy(symbol));

/** The name of a future, a series or a strategy. */
export const instrumentName = (symbol) =>
  isStrategy(symbol) ? strategyName(shownStrategy(symbol)) : seriesName(symbol);

/** One of the venue's messages, with names in place of strategies' symbols. */
export const withStrategyNames = (text) => text.replace(STRATEGY_IN_TEXT, instrumentName);

/** An event, a view or a book, with its sides and prices the way round that the user sees them. */
export function inUserTerms(record, direction = directionOf(record?.series)) {
  if (!record || direction > 0) return record;
  const turned = { ...record };
  for (const [one, other] of PAIRED_FIELDS) {
    [turned[one], turned[other]] = [record[other], record[one]];
  }
  for (const name of SIDE_FIELDS) turned[name] &&= otherSide(turned[name]);
  for (const name of SIGNED_FIELDS) turned[name] &&= negate(turned[name]);
  for (const name of ["bids", "asks"]) {
    turned[name] &&= turned[name].map(([price, quantity]) => [negate(price), quantity]);
  }
  turned.fills &&= turned.fills.map((each) => inUserTerms(each, direction));
  return turned;
}

/** Turning a strategy round twice gives it back, so a command is turned in the same way. */
export const inVenueTerms = (command, direction = directionOf(command.series)) =>
  direction > 0 ? command : { ...inUserTerms(command, direction), [REVERSED]: true };

/** The refusal of a reversed command speaks of the other side, and has the opposite signs. */
export function refusalInUserTerms(refusal, command) {
  if (!command[REVERSED] || refusal.field === "series") return refusal;
  const pair = PAIRED_FIELDS.find((names) => names.includes(refusal.field));
  const field = pair?.find((name) => name !== refusal.field) ?? refusal.field;
  const messages = {
    needs_confirmation: "the price is far from the strategy's model value",
    invalid_price: `${refusal.message} (the venue gives this strategy's prices the opposite sign)`,
  };
  return { ...refusal, field, message: messages[refusal.reason] ?? refusal.message };
}
