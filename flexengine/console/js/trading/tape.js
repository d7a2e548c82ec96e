// Trades, newest first, and the official's way to bust one.

import { inUserTerms, shownStrategy } from "../contracts/direction.js";
import { buyOrSell } from "../contracts/shapes.js";
import { seriesName } from "../contracts/symbols.js";
import { dialogButton, showDialog } from "../ui/dialog.js";
import { button, el, facts, fill } from "../ui/dom.js";
import { noteField } from "../ui/fields.js";
import { dollars, grouped } from "../ui/format.js";
import { problemText, problemsOf } from "../ui/problems.js";
import { table } from "../ui/table.js";
import { may } from "../venue/connection.js";
import { describe } from "../venue/describe.js";
import { priceText } from "../venue/lists.js";
import { readTrades, tradeNumber } from "../venue/logs.js";
import { PRICE, QUANTITY, SERIES, TIME } from "./columns.js";

const SOURCES = { book: "Book", opening: "Opening", report: "Voice" };

const bust = (trade) => ({
  title: `Bust trade ${tradeNumber(trade)}?`,
  text:
    `${describe(trade)}. Both parties' positions are reversed` +
    `${trade.trades || trade.strategy_trade ? " in every leg of the strategy" : ""}, and this cannot be undone.`,
  fields: [noteField()],
  verb: "Bust trade",
  danger: true,
  command: ({ note }) => ({ type: "bust_trade", trade: tradeNumber(trade), note }),
});

/** The trades in each leg of a strategy's trade, at the prices that the venue gave them. */
async function showLegs(trade) {
  const list = el("dl.record.legs-traded");
  showDialog(`Legs of trade ${tradeNumber(trade)}`, `${describe(trade)}.`, list);
  const { legs, hedge } = shownStrategy(trade.series);
  const legTrade = async ({ ratio, series }, place) => {
    const found = (await readTrades(series)).trades.find(
      (each) => each.trade === trade.trades[place],
    );
    const price = found ? ` at ${priceText(series, found.price)}` : "";
    return [
      buyOrSell(ratio),
      `${grouped(Math.abs(ratio) * trade.quantity)} ${seriesName(series)}${price}`,
    ];
  };
  try {
    const lines = await Promise.all(legs.map(legTrade));
    if (hedge)
      lines.push([
        buyOrSell(hedge.delta),
        `${grouped(trade.futures ?? 0)} ${hedge.future} futures at ${hedge.price}`,
      ]);
    fill(list, facts(lines.map(([side, words]) => [`The buyer ${side}s`, words])));
  } catch (error) {
    list.replaceWith(el("p.problem", {}, problemsOf(error).map(problemText)));
  }
}

function buttons({ event }) {
  const named = (words) => ({ "aria-label": `${words} trade ${tradeNumber(event)}` });
  return [
    event.trades && button("Legs", () => showLegs(event), named("Legs of")),
    may("bust_trade") && dialogButton("Bust", () => bust(event), named("Bust")),
  ];
}

/** A strategy's trade stands for its legs' trades. A row keeps its `event` as the venue sent it. */
function rowsOf(events) {
  const strategyTrades = new Set(events.filter((each) => each.trades).map(tradeNumber));
  return events
    .filter((event) => !strategyTrades.has(event.strategy_trade))
    .map((event) => ({ ...inUserTerms(event), event }));
}

function tape(label, columns) {
  const list = table({
    label,
    key: (trade) => trade.seq,
    empty: "No trades yet.",
    columns: [...columns, { title: "Actions", width: 1, kind: "actions", build: buttons }],
  });
  return { node: list.node, show: (events) => list.show(rowsOf(events)) };
}

const source = {
  title: "How",
  kind: "muted",
  text: (trade) => (trade.strategy_trade ? "Leg" : SOURCES[trade.source]),
};

export const seriesTape = () => tape("Trades in this series", [TIME, QUANTITY, PRICE, source]);

export const venueTape = () =>
  tape("All trades", [
    { ...TIME, width: 4.8 },
    { title: "No.", width: 3, kind: "muted roomy", text: tradeNumber },
    SERIES,
    { ...QUANTITY, width: 2.6 },
    PRICE,
    { title: "Premium", width: 7, kind: "number roomy", text: (trade) => dollars(trade.premium) },
    { title: "Buyer", width: 5, kind: "buy name", text: (trade) => trade.buyer },
    { title: "Seller", width: 4.5, kind: "sell name", text: (trade) => trade.seller },
    { ...source, width: 4.5, kind: "muted roomy" },
  ]);
