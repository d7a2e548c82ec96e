// Fills, actual or foreseen, added up and put into words. A fill is `{price, quantity}`.

import { absolute, compare, divide, multiply, signOf, sum } from "../contracts/decimal.js";
import { inUserTerms } from "../contracts/direction.js";
import { dollars, grouped, listed } from "../ui/format.js";
import { priceText, productOf } from "../venue/lists.js";

const AVERAGE_PLACES = 4;

/** The premium in dollars for this many contracts at a price. */
export const premiumOf = (symbol, price, quantity) =>
  multiply(price, quantity, productOf(symbol).dollars_per_point);

/** "pay $89,600.00" or "receive $1,200.00": a strategy's premium can be negative. */
export function cashFlow(side, premium, [pay, receive] = ["pay", "receive"]) {
  const sign = signOf(premium) * (side === "buy" ? 1 : -1);
  return sign ? `${sign > 0 ? pay : receive} ${dollars(absolute(premium))}` : "no premium";
}

/** `average` and `levels` are text. An average that had to be rounded says so. */
export function fillTotals(symbol, fills) {
  const quantityOf = (some) => some.reduce((total, each) => total + each.quantity, 0);
  const filled = quantityOf(fills);
  const cost = sum(fills.map(({ price, quantity }) => multiply(price, quantity)));
  const average = filled ? divide(cost, filled, AVERAGE_PLACES) : "0";
  const isExact = compare(multiply(average, filled), cost) === 0;
  const levels = [...Map.groupBy(fills, (each) => priceText(symbol, each.price))];
  return {
    filled,
    average: `${isExact ? "" : "about "}${priceText(symbol, average)}`,
    premium: premiumOf(symbol, cost, 1),
    levels: levels.map(([price, some]) => `${grouped(quantityOf(some))} at ${price}`),
  };
}

/** "50 of 70 at an average of 4.480, paying $89,600.00 (20 at 4.450 and 30 at 4.500)". */
export function fillsInWords({ series, side, quantity }, fills) {
  const { filled, average, premium, levels } = fillTotals(series, fills);
  const size = filled < quantity ? `${grouped(filled)} of ${grouped(quantity)}` : grouped(filled);
  const cash = cashFlow(side, premium, ["paying", "receiving"]).replace(/^no/, "for no");
  if (levels.length === 1) return `${size} at ${average}, ${cash}`;
  return `${size} at an average of ${average}, ${cash} (${listed(levels)})`;
}

/** What an order or RFQ got, as a sentence. */
export const outcomeInWords = (request, fills) =>
  `${request.side === "buy" ? "Bought" : "Sold"} ${fillsInWords(request, fills)}.`;

/** Those of these trades, in the user's terms, that filled an account's order or RFQ. */
export const fillsOf = ({ account, id, series }, trades) =>
  trades
    .filter((trade) => trade.series === series)
    .map((trade) => inUserTerms(trade))
    .flatMap((trade) => [
      ...(trade.buyer === account && trade.buy_id === id ? [{ ...trade, side: "buy" }] : []),
      ...(trade.seller === account && trade.sell_id === id ? [{ ...trade, side: "sell" }] : []),
    ]);
