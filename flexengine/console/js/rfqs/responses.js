// The responses to an RFQ, and what its requester may do about them.

import { compare } from "../contracts/decimal.js";
import { requester } from "../trading/selection.js";
import { capitalised, grouped } from "../ui/format.js";
import { isTrader } from "../venue/connection.js";
import { orders, priceText, rfqs } from "../venue/lists.js";
import { bookOf, instrumentOf } from "../venue/market.js";

/** The sides on which an RFQ may trade: the one that it stated, or else both. */
export const sidesOf = (rfq) => (rfq.side ? [rfq.side] : ["buy", "sell"]);

const ordersIn = ({ account, series }) =>
  orders.get().filter((order) => order.account === account && order.series === series);

/** The live orders that carry an RFQ's priority. */
export const ordersNaming = (rfq) => ordersIn(rfq).filter((order) => order.rfq === rfq.rfq);

/** An RFQ executes once, and takes a private limit only if it has no visible order. */
export const takesLimit = (rfq) =>
  rfq.state !== "cancelled" && !rfq.executed && !rfq.price && !ordersNaming(rfq).length;

/** The levels that the requester could buy or sell at, best first, less its own orders. */
export function responsesTo(rfq, side) {
  const own = ordersIn(rfq).filter((order) => order.side !== side);
  const ownAt = (price) =>
    own
      .filter((order) => compare(order.price, price) === 0)
      .reduce((total, order) => total + order.remaining, 0);
  return bookOf(rfq.series)
    [side === "buy" ? "asks" : "bids"].map(([price, size]) => ({
      price,
      quantity: size - ownAt(price),
    }))
    .filter((level) => level.quantity > 0);
}

/** The best limit that reaches enough responses for the whole RFQ, or else all that there are. */
export function bestLimit(rfq, side) {
  const levels = responsesTo(rfq, side);
  let reached = 0;
  return (levels.find((level) => (reached += level.quantity) >= rfq.quantity) ?? levels.at(-1))
    ?.price;
}

/** An account's accepted RFQs that may trade on this side of a series, while its interval runs. */
export function rfqsInInterval(account, series, side) {
  if (instrumentOf(series)?.phase !== "interval") return [];
  return rfqs
    .get()
    .filter((rfq) => rfq.account === account && rfq.series === series && rfq.state === "accepted")
    .filter((rfq) => sidesOf(rfq).includes(side));
}

/** "Buy 20", "Quote 20", or "Sell 20 at 4.500" for an RFQ with a visible price. */
export function sideAndSize(rfq) {
  const size = `${capitalised(rfq.side ?? "quote")} ${grouped(rfq.quantity)}`;
  return rfq.price ? `${size} at ${priceText(rfq.series, rfq.price)}` : size;
}

/** The accounts that have answered in an interval. The venue's count may include the requester. */
export function responseCount(series) {
  const account = requester();
  const hasAsked =
    isTrader() && rfqs.get().some((rfq) => rfq.account === account && rfq.series === series);
  const isCounted = hasAsked && ordersIn({ account, series }).some((order) => !order.rfq);
  return Math.max(0, bookOf(series).responses - Number(isCounted));
}
