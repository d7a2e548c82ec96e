// The named shapes of strategies, and a strategy's name and legs in words.

import { counted, listed, signed } from "../ui/format.js";
import { absolute, multiply, rounded, signOf } from "./decimal.js";
import { reversed } from "./strategies.js";
import { RIGHTS, STYLES, seriesName, shortDay, shortStyle, terms } from "./symbols.js";

/**
 * Shapes whose legs share a future, an expiry and a style. A leg is its ratio, its right, and the
 * place of its strike among the shape's strikes, which run from the lowest to the highest.
 */
export const SHAPES = [
  {
    name: "Fence",
    purpose: "a floor, paid for by a ceiling",
    legs: [
      [1, "P", 0],
      [-1, "C", 1],
    ],
  },
  {
    name: "Buyer's fence",
    purpose: "a ceiling, paid for by a floor",
    legs: [
      [-1, "P", 0],
      [1, "C", 1],
    ],
  },
  {
    name: "Three-way",
    purpose: "a fence with a limited floor",
    legs: [
      [-1, "P", 0],
      [1, "P", 1],
      [-1, "C", 2],
    ],
  },
  {
    name: "Put spread",
    purpose: "a vertical, for a fall",
    legs: [
      [-1, "P", 0],
      [1, "P", 1],
    ],
  },
  {
    name: "Call spread",
    purpose: "a vertical, for a rise",
    legs: [
      [1, "C", 0],
      [-1, "C", 1],
    ],
  },
  {
    name: "Straddle",
    purpose: "a move either way",
    legs: [
      [1, "C", 0],
      [1, "P", 0],
    ],
  },
  {
    name: "Strangle",
    purpose: "a large move either way",
    legs: [
      [1, "P", 0],
      [1, "C", 1],
    ],
  },
  {
    name: "Put ratio",
    purpose: "buy one, sell two lower",
    legs: [
      [-2, "P", 0],
      [1, "P", 1],
    ],
  },
  {
    name: "Call ratio",
    purpose: "buy one, sell two higher",
    legs: [
      [1, "C", 0],
      [-2, "C", 1],
    ],
  },
  ...Object.entries(RIGHTS).flatMap(([right, word]) => [
    {
      name: `${word} butterfly`,
      purpose: "little movement",
      legs: [1, -2, 1].map((ratio, place) => [ratio, right, place]),
    },
    {
      name: `${word} condor`,
      purpose: "staying in a range",
      legs: [1, -1, -1, 1].map((ratio, place) => [ratio, right, place]),
    },
  ]),
];

const distinct = (legs, term) => [...new Set(legs.map((leg) => terms(leg.series)[term]))];

/** The name of the shape that these legs have, in their symbol's order, if they have one. */
export function shapeOf(legs) {
  const isShared = (term) => distinct(legs, term).length === 1;
  if (!isShared("style")) return undefined;
  if (isShared("future") && isShared("expiry")) {
    const strikes = distinct(legs, "strike");
    const pattern = legs.map(({ ratio, series }) => {
      const { right, strike } = terms(series);
      return [ratio, right, strikes.indexOf(strike)];
    });
    return SHAPES.find((shape) => String(shape.legs) === String(pattern))?.name;
  }
  if (!isShared("right") || !isShared("strike")) return undefined;
  const right = RIGHTS[terms(legs[0].series).right];
  const ratios = legs.map((leg) => leg.ratio);
  if (String(ratios) === "-1,1") return `${right} calendar`;
  return ratios.every((ratio) => ratio === 1) ? `${right} strip` : undefined;
}

/** "LEJ27 12Mar27 225/240 Fence Eur". Legs with no named shape are listed, each with its ratio. */
export function strategyName(strategy) {
  const { legs, hedge } = strategy;
  const hedged = hedge ? `, hedged ${signed(hedge.delta)} ${hedge.future} at ${hedge.price}` : "";
  if (legs.length === 1 && legs[0].ratio === 1) return seriesName(legs[0].series) + hedged;
  const opposite = shapeOf(reversed(strategy).legs);
  const shape = shapeOf(legs) ?? (opposite && `Short ${opposite.toLowerCase()}`);
  if (!shape) {
    return legs.map((leg) => `${signed(leg.ratio)} ${seriesName(leg.series)}`).join(", ") + hedged;
  }
  const parts = [
    distinct(legs, "future").join("/"),
    distinct(legs, "expiry").map(shortDay).join("/"),
    distinct(legs, "strike").join("/"),
    shape,
    shortStyle(terms(legs[0].series).style),
  ];
  return parts.join(" ") + hedged;
}

export const buyOrSell = (amount) => (signOf(amount) > 0 ? "buy" : "sell");

/** "buy 20 puts at 225 and sell 20 calls at 240", for this many of the strategy. */
export function legsInWords({ legs, hedge }, quantity = 1) {
  const differs = (term) => distinct(legs, term).length > 1;
  const parts = legs
    .toSorted((one, other) => Math.sign(other.ratio) - Math.sign(one.ratio))
    .map(({ ratio, series }) => {
      const { future, expiry, strike, right, style } = terms(series);
      const kind = [
        differs("future") && future,
        differs("expiry") && shortDay(expiry),
        differs("style") && STYLES[style],
        RIGHTS[right].toLowerCase(),
      ];
      const options = counted(Math.abs(ratio) * quantity, kind.filter(Boolean).join(" "));
      return `${buyOrSell(ratio)} ${options} struck at ${strike}`;
    });
  if (hedge) {
    const futures = multiply(absolute(hedge.delta), quantity);
    const size = quantity > 1 ? rounded(futures, 0) : futures;
    parts.push(`${buyOrSell(hedge.delta)} ${size} ${hedge.future} futures at ${hedge.price}`);
  }
  return listed(parts);
}
