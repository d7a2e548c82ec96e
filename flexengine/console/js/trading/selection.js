// The series that the user is looking at, and orders begun in it from outside the order ticket.

import { changedByUser } from "../ui/frames.js";

const listeners = { series: [], picked: [] };
let symbol = null;

export const selected = () => symbol;
export const onSelect = (listener) => listeners.series.push(listener);
export const onPick = (listener) => listeners.picked.push(listener);

export function select(series) {
  if (series === symbol) return;
  symbol = series;
  for (const listener of listeners.series) listener(series);
  changedByUser("selection");
}

/** Hands these values, by their fields' names, to the order ticket. */
export function pick(values) {
  for (const listener of listeners.picked) listener({ series: symbol, ...values });
}
