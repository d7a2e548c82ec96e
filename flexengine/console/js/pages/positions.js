// Positions with their cost, value, profit and delta, and the pay-off of those in one future.

import { multiply, rounded, signOf, sum } from "../contracts/decimal.js";
import { payoff } from "../contracts/payoff.js";
import { seriesName, terms } from "../contracts/symbols.js";
import { futureChoices } from "../tickets/series-fields.js";
import { ACCOUNT, SERIES, signTone } from "../trading/columns.js";
import { dialogButton } from "../ui/dialog.js";
import { el, panel, setText } from "../ui/dom.js";
import { selectField, wholeField } from "../ui/fields.js";
import { padded, signed, signedDollars } from "../ui/format.js";
import { listPanel } from "../ui/list-panel.js";
import { payoffChart } from "../ui/payoff-chart.js";
import { changedByUser, watch } from "../ui/redraw.js";
import { isTrader, may, on } from "../venue/connection.js";
import { get } from "../venue/http.js";
import {
  POSITION_EVENTS,
  PRICE_EVENTS,
  futureOf,
  priceText,
  productOf,
  traderChoices,
} from "../venue/lists.js";
import { REFRESH_MS, resource } from "../venue/resource.js";
import { allowedNotices, noticeButtons } from "./notices.js";
import { positionLimitsPanel } from "./position-limits.js";

const VALUE_PLACES = 3;

const valued = resource(
  "valued-positions",
  async () => (await get("valued-positions")).valued_positions,
  {
    gapMs: 1000,
  },
);
const CHANGES_A_ROW = new Set([
  ...POSITION_EVENTS,
  ...PRICE_EVENTS,
  "series_marked",
  "session_changed",
]);
on("snapshot", valued.invalidate);
on("event", ({ type }) => CHANGES_A_ROW.has(type) && valued.invalidate());
setInterval(valued.invalidate, REFRESH_MS);

// The row that was last clicked, whose account and future have their pay-off drawn.
let chosen = null;

const groupOf = ({ account, symbol }) => JSON.stringify([account, terms(symbol).future]);
const groups = () => Map.groupBy(valued.get(), groupOf);
const shownGroup = () => groups().get(chosen && groupOf(chosen)) ?? [...groups().values()][0];

/** A total is blank if any of its parts is unknown. */
const total = (rows, name) =>
  rows.every((row) => row[name] !== null) ? sum(rows.map((row) => row[name])) : null;

/** Each account's positions in one future, and then their total. */
const rowsWithTotals = () =>
  [...groups().values()].flatMap((rows) => [
    ...rows,
    {
      isTotal: true,
      account: rows[0].account,
      symbol: terms(rows[0].symbol).future,
      profit: total(rows, "profit"),
      delta: total(rows, "delta"),
    },
  ]);

const rowKey = (row) => JSON.stringify([row.account, row.symbol, row.isTotal, allowedNotices(row)]);

const latest = (position) => () =>
  valued.get().find((each) => rowKey(each) === rowKey(position)) ?? position;

const futuresPosition = () => ({
  title: "Set a futures position",
  text: "The account's whole position in the future, negative if short. It counts towards limits.",
  fields: [
    selectField("account", "Account", { prompt: "Choose…", choices: traderChoices() }),
    selectField("future", "Future", { choices: futureChoices() }),
    wholeField("quantity", "Position"),
  ],
  verb: "Set position",
  command: (values) => ({ type: "set_futures_position", ...values }),
});

const priceColumn = (title, name, hint) => ({
  title,
  hint,
  width: 6.5,
  kind: "number",
  text: (row) => (row[name] ? priceText(row.symbol, rounded(row[name], VALUE_PLACES + 1)) : ""),
});

const positionsPanel = () =>
  listPanel("Positions", {
    topics: ["valued-positions", "payoff"],
    rows: rowsWithTotals,
    words: (row) => `${row.account} ${row.symbol} ${seriesName(row.symbol)}`,
    key: rowKey,
    rowClass: (row) => row.isTotal && "total",
    selected: () => chosen && rowKey(chosen),
    onSelect(row) {
      chosen = row;
      changedByUser("payoff");
    },
    empty: "No positions.",
    tools: may("set_futures_position") && dialogButton("Set futures position…", futuresPosition),
    columns: [
      !isTrader() && ACCOUNT,
      {
        ...SERIES,
        title: "Series or future",
        text: ({ symbol, isTotal }) =>
          isTotal
            ? `Total in ${symbol}`
            : `${seriesName(symbol)}${terms(symbol).expiry ? "" : " future"}`,
      },
      {
        title: "Position",
        width: 5.5,
        kind: "number strong",
        text: (row) => signed(row.quantity),
        tone: (row) => signTone(row.quantity),
      },
      priceColumn("Average cost", "average_cost"),
      priceColumn("Mark", "mark", "The price at the latest clearing run, if there has been one"),
      {
        ...priceColumn("Value now", "value", "The model value, at the future's latest price"),
        text: (row) => (row.value ? priceText(row.symbol, rounded(row.value, VALUE_PLACES)) : ""),
      },
      {
        title: "Profit",
        hint: "The value now, less the cost",
        width: 7.5,
        kind: "number strong",
        text: (row) => (row.profit ? signedDollars(rounded(row.profit, 0)) : ""),
        tone: (row) => row.profit && ["bad", "", "good"][signOf(row.profit) + 1],
      },
      {
        title: "Delta",
        hint: "The number of futures that would gain or lose as much",
        width: 5,
        kind: "number",
        text: (row) => (row.delta ? signed(padded(rounded(row.delta, 1), "0.1")) : ""),
      },
      may("exercise") && {
        title: "Actions",
        width: 6,
        kind: "actions",
        build: (row) => noticeButtons(row, latest(row)),
      },
    ],
  });

function payoffPanel() {
  const [chart, subject] = [payoffChart(), el("span.count.quiet")];
  const node = panel(["Pay-off at expiry", subject], {}, chart.node);
  watch(node, ["valued-positions", "payoff", "products"], () => {
    const rows = shownGroup();
    const future = rows && terms(rows[0].symbol).future;
    setText(subject, rows && `${rows[0].account}'s positions in ${future}`);
    if (!rows) return chart.showEmpty("No positions");
    if (rows.some((row) => row.average_cost === null)) {
      return chart.showEmpty("A position has no cost until its future has a price");
    }
    const cost = sum(rows.map((row) => multiply(row.quantity, row.average_cost)));
    const expiries = new Set(rows.map((row) => terms(row.symbol).expiry).filter(Boolean));
    chart.show(
      payoff(rows, cost, productOf(future).dollars_per_point),
      futureOf(future)?.price,
      expiries.size > 1
        ? "The options expire on different days, and are drawn at one futures price."
        : "",
    );
  });
  return node;
}

export const positionsPage = () =>
  el("div.page.wide-top", {}, positionsPanel(), payoffPanel(), positionLimitsPanel());
