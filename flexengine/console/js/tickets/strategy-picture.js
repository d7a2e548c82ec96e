// A strategy in words, and its pay-off, as the side that trades it would hold it.

import { add, multiply, negate } from "../contracts/decimal.js";
import { shownStrategy } from "../contracts/direction.js";
import { strategyPayoff } from "../contracts/payoff.js";
import { legsInWords, shapeOf } from "../contracts/shapes.js";
import { isStrategy, reversed } from "../contracts/strategies.js";
import { terms } from "../contracts/symbols.js";
import { el, setText } from "../ui/dom.js";
import { grouped, sentence } from "../ui/format.js";
import { payoffChart } from "../ui/payoff-chart.js";
import { futureOf, productOf } from "../venue/lists.js";
import { modelPrice } from "../venue/values.js";

// The premium comes off a producer's price, and adds to a buyer's.
const FENCES = { Fence: { verb: "sell", sign: -1 }, "Buyer's fence": { verb: "buy", sign: 1 } };

/** A series is a strategy of one leg. */
export const legsOf = (symbol, direction) =>
  isStrategy(symbol) ? shownStrategy(symbol, direction) : { legs: [{ ratio: 1, series: symbol }] };

/** Draws the pay-off of a `request` (see `previewArea`), at its limit, or else at the model value. */
export function drawPayoff(chart, { series, direction, side, quantity, limit }) {
  const strategy = legsOf(series, direction);
  const legs = strategy.legs.map((leg) => terms(leg.series));
  const at = limit ?? modelPrice(series, direction);
  if (new Set(legs.map((leg) => leg.future)).size > 1) {
    return chart.showEmpty("The legs have different futures, so no one pay-off");
  }
  if (!at) return chart.showEmpty("The pay-off needs a model value or a limit");
  const size = (quantity > 0 ? quantity : 1) * (side === "sell" ? -1 : 1);
  const result = strategyPayoff(strategy, size, at, productOf(series).dollars_per_point);
  const basis = ` at the ${limit ? "limit" : "model value"}`;
  const hasOneExpiry = legs.every((leg) => leg.expiry === legs[0].expiry);
  const remark = `${size > 0 ? "Buying" : "Selling"} ${grouped(Math.abs(size))}${basis}${hasOneExpiry ? "" : ", if the future is the same at each expiry"}.`;
  chart.show(result, futureOf(legs[0].future)?.price, remark);
}

/** What a fence does for somebody who will sell, or buy, the commodity itself. */
function rangeInWords(held, { series, direction, side, limit }) {
  const shape = !held.hedge && shapeOf(held.legs);
  const price = limit ?? modelPrice(series, direction);
  if (!price || !side || !(shape in FENCES)) return "";
  const { verb, sign } = FENCES[shape];
  const paid = side === "buy" ? price : negate(price);
  const [low, high] = held.legs.map((leg) => add(terms(leg.series).strike, multiply(paid, sign)));
  return `Hedged, you would ${verb} the commodity at ${low} to ${high}, before basis.`;
}

export function strategyPicture() {
  const [words, range] = [el("p.strategy-words"), el("p")];
  const chart = payoffChart();
  const node = el("div.strategy-picture", { hidden: true }, words, range, chart.node);
  return {
    node,
    show(request) {
      node.hidden = !request.series;
      if (node.hidden) return;
      const strategy = shownStrategy(request.series, request.direction);
      const held = request.side === "sell" ? reversed(strategy) : strategy;
      const legs = legsInWords(held, request.quantity > 0 ? request.quantity : 1);
      setText(words, request.side ? sentence(legs) : `To buy it is to ${legs}.`);
      setText(range, rangeInWords(held, request));
      drawPayoff(chart, request);
    },
  };
}
