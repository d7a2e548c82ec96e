// Solving for zero cost: the strike at which one sold option pays for the rest of a strategy.

import {
  absolute,
  add,
  compare,
  divide,
  floorToStep,
  multiply,
  negate,
  signOf,
  subtract,
  sum,
} from "../contracts/decimal.js";
import { RIGHTS, symbolOf } from "../contracts/symbols.js";
import { productOf } from "../venue/lists.js";
import { readValuation } from "../venue/values.js";

/** Thrown with words for the user when no strike will do. */
export class NoZeroCost extends Error {}

/**
 * `sold` is the terms and the ratio of the leg to solve for, and `others` are `{ratio, series}`.
 * Its strike stays beyond `bound`: above it for a call, and below it for a put.
 * Returns the lawful strike whose net model value is nearest to zero.
 */
export async function zeroCostStrike(sold, others, bound) {
  const { strike_step: step, highest_strike: highest } = productOf(sold.future);
  const worth = async ({ ratio, series }) => multiply(ratio, (await readValuation(series)).value);
  const cost = sum(await Promise.all(others.map(worth)));
  // Strikes are counted in steps away from the bound, so the sold option's value falls as they rise.
  const outward = sold.right === "C" ? step : negate(step);
  const strikeAt = (steps) => add(floorToStep(bound, step), multiply(outward, steps));
  const tried = async (steps) => {
    const series = symbolOf({ ...sold, strike: strikeAt(steps) });
    return { steps, net: add(cost, await worth({ ratio: sold.ratio, series })) };
  };
  const room = sold.right === "C" ? subtract(highest, bound) : subtract(bound, step);
  const name = RIGHTS[sold.right].toLowerCase();
  if (signOf(cost) <= 0)
    throw new NoZeroCost(`The other legs leave nothing for the ${name} to pay`);

  let [near, far] = await Promise.all([tried(1), tried(Number(divide(room, step, 0)))]);
  if (signOf(near.net) > 0) {
    const beyond = sold.right === "C" ? "above" : "below";
    throw new NoZeroCost(
      `No ${name} ${beyond} ${bound} is worth enough. Choose a cheaper option to buy`,
    );
  }
  while (far.steps - near.steps > 1) {
    const middle = await tried(Math.floor((near.steps + far.steps) / 2));
    if (signOf(middle.net) > 0) far = middle;
    else near = middle;
  }
  return strikeAt(compare(absolute(far.net), absolute(near.net)) < 0 ? far.steps : near.steps);
}
