// Strategies and their symbols. A strategy is `{legs, hedge}`, as its buyer holds it: a leg is
// `{ratio, series}`, a hedge is `{delta, future, price}`, and a negative ratio or delta is sold.

import { absolute, compare, divide, negate, plain, signOf } from "./decimal.js";
import { MONTH_CODES, terms } from "./symbols.js";

const DELTA_PLACES = 4;

export const isStrategy = (symbol) => Boolean(symbol?.includes(":"));

export function parseStrategy(symbol) {
  const strategy = { legs: [], hedge: null };
  for (const part of symbol.split("_")) {
    const [size, name, price] = part.slice(1).split(/[:@]/);
    const amount = part[0] === "B" ? size : negate(size);
    if (price) strategy.hedge = { delta: amount, future: name, price };
    else strategy.legs.push({ ratio: Number(amount), series: name });
  }
  return strategy;
}

function strategySymbol({ legs, hedge }) {
  const part = (size, name) => `${signOf(size) > 0 ? "B" : "S"}${absolute(size)}:${name}`;
  const parts = legs.map(({ ratio, series }) => part(ratio, series));
  if (hedge) parts.push(part(hedge.delta, `${hedge.future}@${plain(hedge.price)}`));
  return parts.join("_");
}

const dividedBy = ({ legs, hedge }, divisor) => ({
  legs: legs.map((leg) => ({ ...leg, ratio: leg.ratio / divisor })),
  hedge: hedge && { ...hedge, delta: divide(hedge.delta, divisor, DELTA_PLACES) },
});

/** The strategy as its seller holds it. */
export const reversed = (strategy) => dividedBy(strategy, -1);

/** By futures month, expiry and strike, call before put, and American before European. */
function inSymbolOrder(one, other) {
  const [left, right] = [terms(one.series), terms(other.series)];
  const month = ({ future }) => 12 * future.slice(-2) + MONTH_CODES.indexOf(future.at(-3));
  return (
    month(left) - month(right) ||
    left.expiry.localeCompare(right.expiry) ||
    compare(left.strike, right.strike) ||
    (left.right + left.style).localeCompare(right.right + right.style)
  );
}

const commonFactor = (one, other) => (other ? commonFactor(other, one % other) : Math.abs(one));

/**
 * The one symbol that has a book: its first leg is bought, and its ratios are in lowest terms.
 * `direction` is -1 if that is the reverse of this strategy. `factor` of it make one of this.
 */
export function standardForm({ legs, hedge }) {
  const sorted = legs.toSorted(inSymbolOrder);
  const factor = sorted.reduce((found, leg) => commonFactor(found, leg.ratio), 0);
  const direction = Math.sign(sorted[0].ratio);
  const symbol = strategySymbol(dividedBy({ legs: sorted, hedge }, direction * factor));
  return { symbol, direction, factor };
}
