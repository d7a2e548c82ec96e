// The series that the user is looking at, and the ways to begin a ticket in it.

import { changedByUser } from "../ui/redraw.js";
import { terms } from "../ui/symbols.js";

const listeners = { series: [], order: [], rfq: [] };
let symbol = null;

export const selected = () => symbol;
export const onSelect = (listener) => listeners.series.push(listener);
export const onOrderDraft = (listener) => listeners.order.push(listener);
export const onRfqDraft = (listener) => listeners.rfq.push(listener);

export function select(series) {
  if (series === symbol) return;
  symbol = series;
  for (const listener of listeners.series) listener(series);
  changedByUser("selection");
}

/** Hands these values, by their fields' names, to the order ticket. */
export function draftOrder(values) {
  for (const listener of listeners.order) listener({ series: symbol, ...values });
}

/** Hands the selected series' terms to the RFQ ticket. */
export function draftRfq() {
  for (const listener of listeners.rfq) listener(terms(symbol));
}
