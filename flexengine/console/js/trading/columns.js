// Columns that several tables have.

import { grouped, time } from "../ui/format.js";
import { seriesName } from "../ui/symbols.js";
import { premium } from "../venue/lists.js";

/** The colour of a signed quantity. */
export const direction = (quantity) => (Number(quantity) < 0 ? "sell" : "buy");

export const ACCOUNT = { title: "Account", width: 7, text: (row) => row.account };
export const TIME = { title: "Time", width: 5.3, kind: "muted", text: (row) => time(row.time) };
export const SERIES = { title: "Series", text: (row) => seriesName(row.series) };
export const QUANTITY = {
  title: "Qty",
  width: 3.6,
  kind: "number",
  text: (row) => grouped(row.quantity),
};
export const PRICE = {
  title: "Price",
  width: 4.2,
  kind: "number strong",
  text: (row) => premium(row.series, row.price),
};
