// Trades, newest first, and the official's way to bust one.

import { dialogButton } from "../ui/dialog.js";
import { noteField } from "../ui/fields.js";
import { dollars } from "../ui/format.js";
import { table } from "../ui/table.js";
import { may } from "../venue/connection.js";
import { describe } from "../venue/describe.js";
import { PRICE, QUANTITY, SERIES, TIME } from "./columns.js";

const SOURCES = { book: "Book", opening: "Opening", report: "Voice" };

const bust = (trade) => ({
  title: `Bust trade ${trade.trade}?`,
  text: `${describe(trade)}. Both positions are reversed, and this cannot be undone.`,
  fields: [noteField()],
  verb: "Bust trade",
  danger: true,
  command: ({ note }) => ({ type: "bust_trade", trade: trade.trade, note }),
});

function tape(label, columns) {
  const action = {
    title: "Actions",
    width: 4,
    kind: "actions",
    build: (trade) =>
      dialogButton("Bust", () => bust(trade), { "aria-label": `Bust trade ${trade.trade}` }),
  };
  return table({
    label,
    key: (trade) => trade.trade,
    empty: "No trades yet.",
    columns: may("bust_trade") ? [...columns, action] : columns,
  });
}

const source = { title: "How", text: (trade) => SOURCES[trade.source], kind: "muted" };

export const seriesTape = () => tape("Trades in this series", [TIME, QUANTITY, PRICE, source]);

export const venueTape = () =>
  tape("All trades", [
    TIME,
    { title: "No.", width: 4, kind: "muted roomy", text: (trade) => trade.trade },
    SERIES,
    QUANTITY,
    PRICE,
    { title: "Premium", width: 7, kind: "number roomy", text: (trade) => dollars(trade.premium) },
    { title: "Buyer", width: 6.2, kind: "buy", text: (trade) => trade.buyer },
    { title: "Seller", width: 5.6, kind: "sell", text: (trade) => trade.seller },
    { ...source, width: 4.5 },
  ]);
