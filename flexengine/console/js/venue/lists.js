// The venue's lists, and the events that put each out of date.

import { padded } from "../ui/format.js";
import { terms } from "../ui/symbols.js";
import { on } from "./connection.js";
import { get } from "./http.js";
import { resource } from "./resource.js";

const ORDERS = ["order_accepted", "order_amended", "order_cancelled", "trade"];
const DELIVERIES = ["exercised", "assigned", "expired", "clearing_finished"];
const POSITIONS = ["trade", "trade_busted", "futures_position_set", "future_closed", ...DELIVERIES];
const PRICES = ["settlement_set", "settlements_imported", "futures_price_recorded"];
// A change of settings, or one future's early close, comes with no event.
const REFRESH_MS = 30_000;

function list(name, { path = name, gapMs = 200 }, types) {
  const made = resource(name, async () => (await get(path))[name], { gapMs });
  const invalidating = new Set([...types, "session_changed"]);
  on("snapshot", (snapshot) => made.set(snapshot[name]));
  on("event", (event) => invalidating.has(event.type) && made.invalidate());
  setInterval(made.invalidate, REFRESH_MS);
  return made;
}

export const products = list("products", {}, ["halted", "resumed", "day_closed", ...PRICES]);
export const rfqs = list("rfqs", {}, ["rfq_queued", "rfq_accepted", "rfq_cancelled"]);
export const orders = list("orders", { gapMs: 400 }, ORDERS);
export const positions = list("positions", { gapMs: 500 }, POSITIONS);
export const limits = list("limits", { gapMs: 1000 }, [
  ...ORDERS,
  ...POSITIONS,
  "exemption_granted",
  "limit_breached",
]);
export const notices = list("notices", {}, [
  "notice_accepted",
  "exercise_corrected",
  ...DELIVERIES,
]);
export const reports = list("reports", { path: "voice-reports" }, [
  "report_accepted",
  "report_flagged",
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
  const code = terms(symbol).product;
  return products.get().find((each) => each.product === code);
}

/** A premium with as many places as its product's tick, so that a column lines up. */
export const premium = (symbol, price) => (price ? padded(price, productOf(symbol)?.tick) : "");

export const traderChoices = () =>
  accounts
    .get()
    .filter((each) => each.role === "trader" && !each.removed)
    .map((each) => ({ value: each.account }));

export const productChoices = () =>
  products.get().map((each) => ({ value: each.product, label: `${each.product} ${each.name}` }));
