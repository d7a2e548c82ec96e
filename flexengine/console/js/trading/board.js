// The board: every series and strategy in use, with running intervals first and the soonest to end on top.

import { instrumentName } from "../contracts/direction.js";
import { isStrategy } from "../contracts/strategies.js";
import { responseCount } from "../rfqs/responses.js";
import { button, el, panel, setText } from "../ui/dom.js";
import { searchBox, selectField } from "../ui/fields.js";
import { grouped, matches } from "../ui/format.js";
import { changedByUser, watch } from "../ui/redraw.js";
import { table } from "../ui/table.js";
import { priceText, productOf } from "../venue/lists.js";
import { allInstruments, bookOf } from "../venue/market.js";
import { SERIES } from "./columns.js";
import { findListed } from "./find-listed.js";
import { select, selected } from "./selection.js";
import { justOpened, state, timeLeft } from "./series-state.js";

const HALTED_LAST = 1e15;
const SHOWING = {
  all: { label: "All series", test: () => true },
  interval: { label: "In interval", test: (series) => series.phase === "interval" },
  flexible: { label: "Flexible", test: (series) => !series.standard },
  strategies: { label: "Strategies", test: (series) => isStrategy(series.series) },
  standard: { label: "Standard", test: (series) => series.standard },
};

function group(series) {
  if (justOpened.has(series.series)) return 0;
  if (series.phase === "interval") return 1;
  return (series.phase === "open" ? 2 : 4) + (series.standard ? 1 : 0);
}

function inBoardOrder(list) {
  return list
    .map((series) => [group(series), series.phase === "interval" ? timeLeftKey(series) : 0, series])
    .sort((one, other) => one[0] - other[0] || one[1] - other[1])
    .map((entry) => entry[2]);
}

const timeLeftKey = (series) =>
  series.ends_at ? Date.parse(series.ends_at) : HALTED_LAST + series.milliseconds_left;

function shareLeft(series) {
  if (series.phase !== "interval") return 0;
  return timeLeft(series) / (1000 * productOf(series.series).interval_seconds);
}

const inInterval = (text) => (row) => (row.phase === "interval" ? text(bookOf(row.series)) : "");
const bestPrice =
  (side) =>
  ({ series }) =>
    priceText(series, bookOf(series)[side][0]?.[0]);
const bestSize =
  (side) =>
  ({ series }) =>
    grouped(bookOf(series)[side][0]?.[1]);

const COLUMNS = [
  SERIES,
  {
    title: "Kind",
    width: 4.9,
    kind: "muted roomy",
    text: (row) => (row.standard ? "Standard" : "Flexible"),
  },
  {
    title: "State",
    hint: "In a response interval, the time left",
    width: 4.4,
    kind: "state",
    text: (row) => state(row).text,
    tone: (row) => state(row).tone,
    bar: shareLeft,
  },
  {
    title: "Responses",
    hint: "Accounts that have answered the RFQ",
    width: 5,
    kind: "number",
    text: inInterval((book) => responseCount(book.series)),
  },
  {
    title: "Indicative",
    hint: "The price at which the series would open now",
    width: 5,
    kind: "number interval strong",
    text: inInterval((book) => priceText(book.series, book.indicative_price) || "–"),
  },
  { title: "Bid size", width: 4.4, kind: "number muted roomy", text: bestSize("bids") },
  { title: "Bid", width: 4, kind: "number buy", text: bestPrice("bids") },
  { title: "Offer", width: 4, kind: "number sell", text: bestPrice("asks") },
  { title: "Offer size", width: 4.7, kind: "number muted roomy", text: bestSize("asks") },
  { title: "Last", width: 4, kind: "number", text: (row) => priceText(row.series, row.last_price) },
  { title: "Volume", width: 4.3, kind: "number", text: (row) => grouped(row.volume || null) },
];

export function boardPanel() {
  const refilter = () => changedByUser("board");
  const filter = searchBox("Filter the board", refilter, "Filter, as in LE call");
  const choices = Object.entries(SHOWING).map(([value, { label }]) => ({ value, label }));
  const showing = selectField("showing", "Show", { choices }).control;
  showing.ariaLabel = "Series to show";
  showing.addEventListener("change", refilter);
  const count = el("span.count.quiet");
  const list = table({
    label: "Series in use",
    columns: COLUMNS,
    key: (row) => row.series,
    rowClass: (row) => justOpened.has(row.series) && "signalled",
    onSelect: (row) => select(row.series),
    selected,
  });
  const tools = [
    filter,
    showing,
    button("Find listed…", findListed, { "aria-haspopup": "dialog" }),
  ];
  const node = panel(["Board", count], { kind: "board", tools }, list.node);

  watch(node, ["series", "books", "products", "clock", "orders", "selection", "board"], () => {
    const all = allInstruments();
    const query = filter.value.trim();
    const isWanted = ({ series }) =>
      !query || matches(`${series} ${instrumentName(series)}`, query);
    const rows = inBoardOrder(all.filter(SHOWING[showing.value].test).filter(isWanted));
    if (!selected() && rows.length) select(rows[0].series);
    setText(count, rows.length < all.length ? `${rows.length} of ${all.length}` : all.length || "");
    list.setEmpty(
      all.length ? "No series matches." : "No series is in use yet. An RFQ starts one.",
    );
    list.show(rows);
  });
  return { node, focus: list.focus, focusFilter: () => filter.focus() };
}
