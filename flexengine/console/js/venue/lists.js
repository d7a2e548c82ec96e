// The venue's lists, and the events that put each out of date.

import { inUserTerms } from "../contracts/direction.js";
import { productCode } from "../contracts/symbols.js";
import { padded } from "../ui/format.js";
import { on } from "./connection.js";
import { get } from "./http.js";
import { REFRESH_MS, resource } from "./resource.js";

const ORDERS = ["order_accepted", "order_amended", "order_cancelled", "trade"];
const DELIVERIES = ["exercised", "assigned", "expired", "clearing_finished"];
export const POSITION_EVENTS = [
  "trade",
  "trade_busted",
  "futures_position_set",
  "future_closed",
  ...DELIVERIES,
];
export const PRICE_EVENTS = [
  "settlement_set",
  "option_settlement_set",
  "settlements_imported",
  "futures_price_recorded",
];

/**
 * Events of these `types` put a list out of date, as do those that pass `also(event)`.
 * A list that `hasStrategies` gives its rows in the user's terms.
 */
function list(name, { path = name, gapMs = 200, hasStrategies, also }, types) {
  const load = async () => (await get(path, { strategies: hasStrategies }))[name];
  const made = resource(name, load, { gapMs });
  const invalidating = new Set([...types, "session_changed"]);
  on("snapshot", (snapshot) => made.set(snapshot[name]));
  on("event", (event) => (invalidating.has(event.type) || also?.(event)) && made.invalidate());
  setInterval(made.invalidate, REFRESH_MS);
  return hasStrategies ? { get: () => made.get().map((row) => inUserTerms(row)) } : made;
}

export const products = list("products", {}, ["halted", "resumed", "day_closed", ...PRICE_EVENTS]);
export const rfqs = list(
  "rfqs",
  { hasStrategies: true, also: (event) => event.type === "order_accepted" && event.rfq },
  ["rfq_queued", "rfq_accepted", "rfq_cancelled", "rfq_limit_set", "interval_ended"],
);
export const orders = list("orders", { gapMs: 400, hasStrategies: true }, ORDERS);
export const positions = list("positions", { gapMs: 500 }, POSITION_EVENTS);
export const positionLimits = list("limits", { gapMs: 1000 }, [
  ...ORDERS,
  ...POSITION_EVENTS,
  "exemption_granted",
  "limit_breached",
]);
export const notices = list("notices", {}, [
  "notice_accepted",
  "notice_cancelled",
  "exercise_corrected",
  ...DELIVERIES,
]);
export const unmatchedReports = list("reports", { path: "voice-reports", hasStrategies: true }, [
  "report_accepted",
  "report_flagged",
  "report_cancelled",
  "trade",
]);
export const accounts = list("accounts", {}, [
  "account_suspended",
  "account_reinstated",
  "protection_set",
  "protection_tripped",
  "protection_reset",
  "cancel_on_disconnect_set",
]);

export function productOf(symbol) {
  const code = productCode(symbol);
  return products.get().find((each) => each.product === code);
}

export const futureOf = (symbol) =>
  productOf(symbol)?.futures.find((each) => each.future === symbol);

/** A price with as many places as its product's tick, so that a column lines up. */
export const priceText = (symbol, price) => (price ? padded(price, productOf(symbol)?.tick) : "");

export const traderChoices = () =>
  accounts
    .get()
    .filter((each) => each.role === "trader" && !each.removed)
    .map((each) => ({ value: each.account }));

export const productChoices = () =>
  products.get().map((each) => ({ value: each.product, label: `${each.product} ${each.name}` }));
