// The series that the user is looking at, the customer for whom an official acts, and the ways to
// begin a ticket from another panel.

import { changedByUser } from "../ui/redraw.js";
import { connection, isTrader } from "../venue/connection.js";

const listeners = { series: [], order: [], rfq: [] };
let symbol = null;
let customer = "";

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

/** The account whose RFQs are listed: a trader's own, or an official's chosen customer. */
export const requester = () => (isTrader() ? connection.me.account : customer);

export function chooseCustomer(account) {
  customer = account;
  changedByUser("customer");
}

/** Hands these values, by their fields' names, to the order ticket. */
export function draftOrder(values) {
  for (const listener of listeners.order) listener({ series: symbol, ...values });
}

/** Hands the selected series or strategy to the ticket that asks for a quote in it. */
export function draftRfq() {
  for (const listener of listeners.rfq) listener(symbol);
}
