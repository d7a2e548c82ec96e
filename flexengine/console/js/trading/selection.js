// The series that the user is looking at, and the price that they last picked from its ladder.

import { changedByUser } from "../ui/frames.js";

const listeners = { series: [], price: [] };
let symbol = null;

export const selected = () => symbol;
export const onSelect = (listener) => listeners.series.push(listener);
export const onPick = (listener) => listeners.price.push(listener);

export function select(series) {
  if (series === symbol) return;
  symbol = series;
  for (const listener of listeners.series) listener(series);
  changedByUser("selection");
}

export function pick(side, price) {
  for (const listener of listeners.price) listener({ series: symbol, side, price });
}
