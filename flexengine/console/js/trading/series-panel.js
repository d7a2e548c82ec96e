// The selected series: its terms in words, the picture of its day, its depth and its trades.

import { el, panel, setAttribute, setText } from "../ui/dom.js";
import { RIGHTS, STYLES, day, futureMonth, grouped, seriesName, weekday } from "../ui/format.js";
import { changed, watch } from "../ui/frames.js";
import { quickActions, sendButton } from "../ui/sending.js";
import { table } from "../ui/table.js";
import { tabs } from "../ui/tabs.js";
import { premium, productOf, rfqs } from "../venue/lists.js";
import { allSeries, bookOf } from "../venue/market.js";
import { isTrader, now, session } from "../venue/session.js";
import { state } from "./board.js";
import { chart } from "./chart.js";
import { ladder } from "./ladder.js";
import { wanted } from "./queue.js";
import { selected } from "./selection.js";
import { seriesDay } from "./series-day.js";
import { seriesTape } from "./tape.js";

const current = () => allSeries().get(selected()) ?? seriesDay.view();

function inWords(series) {
  const product = productOf(series.series);
  const kind = `${series.standard ? "standard" : "flexible"} ${STYLES[series.style]}`;
  return (
    `A ${kind} ${RIGHTS[series.right].toLowerCase()}: the right to ` +
    `${series.right === "C" ? "buy" : "sell"} one ${futureMonth(series.future)} ${product.name} ` +
    `future (${product.size}) at ${series.strike} ${product.unit}, ` +
    `${series.style === "E" ? "only on" : "until"} ${weekday(series.expiry)} ${day(series.expiry)}.`
  );
}

function figuresOf(series) {
  const book = bookOf(series.series);
  const price = (value) => premium(series.series, value) || "–";
  if (series.phase === "interval") {
    return [
      ["Opens in", state(series).text, state(series).tone],
      ["Responses", book.responses],
      ["Indicative", price(book.indicative_price), "interval"],
      ["Would trade", grouped(book.indicative_quantity ?? 0)],
    ];
  }
  return [
    ["State", state(series).text, state(series).tone],
    ["Last", price(series.last_price)],
    ["Volume", grouped(series.volume)],
    ["Open interest", grouped((seriesDay.view() ?? series).open_interest)],
  ];
}

/** The interval's start is in the history; where that is too far back, its length gives it. */
function intervalOf(series) {
  const ends = [
    Date.parse(series.ends_at),
    series.milliseconds_left === null ? NaN : now() + series.milliseconds_left,
    Date.parse(series.opened_at),
    seriesDay.timeOf("interval_ended"),
    seriesDay.timeOf("interval_lapsed"),
  ];
  const end = ends.find(Number.isFinite);
  const length = 1000 * productOf(series.series).interval_seconds;
  return end ? [seriesDay.timeOf("interval_started") || end - length, end] : null;
}

function dayOf(series) {
  const { bids, asks } = bookOf(series.series);
  const best = { time: now(), bid: bids[0]?.[0], ask: asks[0]?.[0] };
  const closes = Date.parse(productOf(series.series).closes) || Infinity;
  return {
    quotes: [...seriesDay.quotes(), best].filter((quote) => quote.time <= closes),
    trades: seriesDay.trades().map(({ time, price }) => ({ time: Date.parse(time), price })),
    interval: intervalOf(series),
    now: Math.min(now(), closes),
    label: (price) => premium(series.series, price),
  };
}

function chartView() {
  const picture = chart(() => changed("chart"));
  watch(
    picture.node,
    ["chart", "selection", "series-day", "clock"],
    () => current() && picture.show(dayOf(current())),
  );
  return picture.node;
}

function rfqList() {
  const actions = quickActions();
  const withdraw = ({ account, id, rfq }) =>
    account === session.me.account &&
    sendButton("Cancel", () => actions.run({ type: "cancel_rfq", id }), {
      "aria-label": `Cancel RFQ ${rfq}`,
    });
  const status = (rfq) => (rfq.state === "queued" ? "not yet" : (rfq.official ?? "yes"));
  const list = table({
    label: "RFQs in this series",
    key: (rfq) => rfq.rfq,
    empty: "No RFQs today.",
    columns: [
      { title: "No.", width: 3, kind: "muted", text: (rfq) => rfq.rfq },
      { title: "Request", width: 8, text: wanted, tone: (rfq) => rfq.side },
      !isTrader() && { title: "From", text: (rfq) => rfq.account },
      { title: "Accepted", text: status },
      isTrader() && { title: "Actions", width: 4.9, kind: "actions", build: withdraw },
    ].filter(Boolean),
  });
  watch(list.node, ["rfqs", "selection"], () => {
    list.show(rfqs.get().filter((rfq) => rfq.series === selected()));
  });
  return [actions.node, list.node];
}

export function seriesPanel() {
  const [title, symbol, words] = [el("span", {}, "Series"), el("p.symbol"), el("p.terms")];
  const figures = Array.from({ length: 4 }, () => el("div", {}, el("dt"), el("dd")));
  const [depth, tape] = [ladder(), seriesTape()];
  const records = tabs("Records of this series", [
    { title: "Tape", node: tape.node },
    { title: "RFQs", node: rfqList() },
  ]);
  const body = el(
    "div.series-body",
    {},
    el("div.about", {}, words, symbol),
    el("dl.figures", {}, figures),
    chartView(),
    depth.node,
    el("div.records", {}, records.list, records.bodies),
  );
  const nothing = el("p.empty", {}, "Choose a series on the board to see its depth and trades.");
  const node = panel(title, { kind: "series" }, nothing, body);

  watch(node, ["selection", "series", "series-day", "books", "products", "clock"], () => {
    const series = selected() && current();
    [nothing.hidden, body.hidden] = [Boolean(series), !series];
    setText(title, series ? seriesName(series.series) : "Series");
    if (!series) return;
    setText(symbol, series.series);
    setText(words, inWords(series));
    figuresOf(series).forEach(([name, value, tone], place) => {
      setText(figures[place].firstChild, name);
      setText(figures[place].lastChild, value);
      setAttribute(figures[place].lastChild, "class", tone);
    });
    depth.show(bookOf(series.series));
    tape.show(seriesDay.trades());
  });
  return node;
}
