// Columns that several tables have.

import { instrumentName } from "../contracts/direction.js";
import { grouped, time } from "../ui/format.js";
import { priceText } from "../venue/lists.js";

/** The colour of a signed quantity. */
export const signTone = (quantity) => (Number(quantity) < 0 ? "sell" : "buy");

export const ACCOUNT = { title: "Account", width: 7, kind: "name", text: (row) => row.account };
export const TIME = { title: "Time", width: 5.3, kind: "muted", text: (row) => time(row.time) };
export const SERIES = { title: "Series", kind: "wraps", text: (row) => instrumentName(row.series) };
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
  text: (row) => priceText(row.series, row.price),
};
