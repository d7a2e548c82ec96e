// The series that the user is looking at, and the ways to begin a ticket in it.

import { changedByUser } from "../ui/frames.js";
import { terms } from "../ui/symbols.js";

const listeners = { series: [], picked: [], requested: [] };
let symbol = null;

export const selected = () => symbol;
export const onSelect = (listener) => listeners.series.push(listener);
export const onPick = (listener) => listeners.picked.push(listener);
export const onRequest = (listener) => listeners.requested.push(listener);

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

/** Hands the selected series' terms to the RFQ ticket. */
export function requestAgain() {
  for (const listener of listeners.requested) listener(terms(symbol));
}
