// The venue's model values, each read when a view first asks for it.

import { placesOf, rounded } from "../contracts/decimal.js";
import { directionOf, inUserTerms } from "../contracts/direction.js";
import { on } from "./connection.js";
import { get } from "./http.js";
import { PRICE_EVENTS, productOf } from "./lists.js";
import { REFRESH_MS, resource } from "./resource.js";

const MOST_HELD = 200;

const held = new Map();

/** A resource for each key. The one that has gone unused the longest makes room for a new one. */
function read(key, load) {
  let found = held.get(key);
  if (!found) {
    found = resource("values", load, { gapMs: 1000, initial: null });
    found.invalidate();
  }
  held.delete(key);
  held.set(key, found);
  if (held.size > MOST_HELD) held.delete(held.keys().next().value);
  return found.get();
}

/** The value and Greeks of a series or strategy. It is null until read, or if there is none. */
export const valuation = (symbol, direction = directionOf(symbol)) =>
  inUserTerms(
    read(symbol, () => readValuation(symbol)),
    direction,
  );

export const readValuation = (symbol) => get(`values/${symbol}`);

/** The volatilities by strike that the venue uses for one future and expiry, or null. */
export const smile = ({ future, expiry }) =>
  read(`${future} ${expiry}`, () => get("smile", { future, expiry }));

/** The model value to as many places as its product's tick has, or undefined. */
export function modelPrice(symbol, direction) {
  const found = valuation(symbol, direction);
  return found ? rounded(found.value, placesOf(productOf(symbol).tick)) : undefined;
}

function invalidateAll() {
  for (const each of held.values()) each.invalidate();
}

on("snapshot", invalidateAll);
on("event", ({ type }) => PRICE_EVENTS.includes(type) && invalidateAll());
setInterval(invalidateAll, REFRESH_MS);
