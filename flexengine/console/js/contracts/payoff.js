// What options and futures on one future make or lose at expiry, worked out exactly.

import { add, compare, divide, multiply, rounded, signOf, subtract, sum } from "./decimal.js";
import { terms } from "./symbols.js";

const BREAK_EVEN_PLACES = 3;

/** What an option pays, in its price's unit, if it expires with its future at this price. */
export function exerciseValue(series, futuresPrice) {
  const { strike, right } = terms(series);
  const gain = right === "C" ? subtract(futuresPrice, strike) : subtract(strike, futuresPrice);
  return signOf(gain) > 0 ? gain : "0";
}

/**
 * `positions` are `{symbol, quantity}`, and `cost` is the sum of each quantity times its price.
 * The pay-off is a straight line from each strike to the next. Profits are in dollars, and
 * `best` or `worst` is null where a rising future takes it beyond any bound.
 */
export function payoff(positions, cost, dollarsPerPoint) {
  const worth = ({ symbol, quantity }, price) =>
    multiply(quantity, terms(symbol).expiry ? exerciseValue(symbol, price) : price);
  const profitAt = (price) =>
    multiply(subtract(sum(positions.map((each) => worth(each, price))), cost), dollarsPerPoint);
  const struck = positions.map(({ symbol }) => terms(symbol).strike).filter(Boolean);
  const strikes = [...new Set(struck)].sort(compare);
  const corners = ["0", ...strikes].map((price) => ({ price, profit: profitAt(price) }));
  const last = corners.at(-1);
  const lastSlope = subtract(profitAt(add(last.price, 1)), last.profit);
  const profits = corners.map((corner) => corner.profit).sort(compare);
  return {
    strikes,
    profitAt,
    breakEvens: breakEvens(corners, lastSlope),
    best: signOf(lastSlope) > 0 ? null : profits.at(-1),
    worst: signOf(lastSlope) < 0 ? null : profits[0],
  };
}

/** The futures prices at which the profit crosses zero, reaches it or leaves it. */
function breakEvens(corners, lastSlope) {
  const zeroAfter = ({ price, profit }, run, rise) =>
    subtract(price, divide(multiply(profit, run), rise, BREAK_EVEN_PLACES));
  return corners.flatMap((corner, place) => {
    const [previous, next] = [corners[place - 1], corners[place + 1]];
    const [here, ahead] = [signOf(corner.profit), signOf(next?.profit ?? lastSlope)];
    if (here === 0) return previous && (signOf(previous.profit) || ahead) ? [corner.price] : [];
    if (here !== -ahead) return [];
    if (!next) return [zeroAfter(corner, 1, lastSlope)];
    const [run, rise] = [subtract(next.price, corner.price), subtract(next.profit, corner.profit)];
    return [zeroAfter(corner, run, rise)];
  });
}

/** The pay-off of buying `quantity` of a strategy at a net price. A negative quantity sells it. */
export function strategyPayoff({ legs, hedge }, quantity, price, dollarsPerPoint) {
  const positions = legs.map((leg) => ({ symbol: leg.series, quantity: leg.ratio * quantity }));
  let cost = multiply(price, quantity);
  if (hedge) {
    const exact = multiply(hedge.delta, quantity);
    const futures = Math.abs(quantity) > 1 ? rounded(exact, 0) : exact;
    positions.push({ symbol: hedge.future, quantity: futures });
    cost = add(cost, multiply(futures, hedge.price));
  }
  return payoff(positions, cost, dollarsPerPoint);
}
