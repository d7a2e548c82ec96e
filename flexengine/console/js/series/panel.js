// The selected series or strategy: its terms in words, the picture of its day, its depth and its trades.

import { instrumentName, shownStrategy } from "../contracts/direction.js";
import { legsInWords } from "../contracts/shapes.js";
import { isStrategy } from "../contracts/strategies.js";
import { RIGHTS, STYLES, futureMonth } from "../contracts/symbols.js";
import { responseCount } from "../rfqs/responses.js";
import { signTone } from "../trading/columns.js";
import { draftRfq, selected } from "../trading/selection.js";
import { state } from "../trading/series-state.js";
import { seriesTape } from "../trading/tape.js";
import { button, el, panel, setAttribute, setText } from "../ui/dom.js";
import { day, grouped, weekday } from "../ui/format.js";
import { watch } from "../ui/redraw.js";
import { tabs } from "../ui/tabs.js";
import { isTrader, may } from "../venue/connection.js";
import { positions, priceText, productOf } from "../venue/lists.js";
import { bookOf } from "../venue/market.js";
import { modelPrice } from "../venue/values.js";
import { dayView } from "./day-view.js";
import { selectedSeries, seriesDay } from "./day.js";
import { ladder } from "./ladder.js";
import { rfqList } from "./rfqs.js";
import { payoffView, smileView, valueView } from "./value-views.js";

const TOPICS = [
  "selection",
  "series",
  "series-day",
  "books",
  "orders",
  "products",
  "clock",
  "values",
];

function inWords(series) {
  const product = productOf(series.series);
  if (isStrategy(series.series)) {
    const legs = legsInWords(shownStrategy(series.series));
    return `A strategy in ${product.name} options. To buy one is to ${legs}.`;
  }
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
  const price = (value) => priceText(series.series, value) || "–";
  if (series.phase === "interval") {
    return [
      ["Opens in", state(series).text, state(series).tone],
      ["Responses", responseCount(series.series)],
      ["Indicative", price(book.indicative_price), "interval"],
      ["Would trade", grouped(book.indicative_quantity ?? 0)],
    ];
  }
  return [
    ["State", state(series).text, state(series).tone],
    ["Last", price(series.last_price)],
    ["Volume", grouped(series.volume)],
    isStrategy(series.series)
      ? ["Minimum", series.minimum]
      : ["Open interest", grouped((seriesDay.view() ?? series).open_interest)],
  ];
}

function ownPosition() {
  const node = el("strong.position", { title: "Your position in this series" });
  watch(node, ["positions", "selection"], () => {
    const held = positions.get().find((each) => each.symbol === selected())?.quantity;
    setText(node, held ? `${held > 0 ? "Long" : "Short"} ${grouped(Math.abs(held))}` : "");
    setAttribute(node, "class", `position ${signTone(held)}`);
  });
  return node;
}

export function seriesPanel() {
  const [title, symbol, words] = [el("span", {}, "Series"), el("p.symbol"), el("p.terms")];
  const figures = Array.from({ length: 4 }, () => el("div", {}, el("dt"), el("dd")));
  const [depth, tape] = [ladder(), seriesTape()];
  const again = button("New RFQ", draftRfq, {
    class: "link",
    title: "Copy these terms to a ticket",
  });
  const records = tabs("Records of this series", [
    { title: "Tape", node: tape.node },
    { title: "RFQs", node: rfqList() },
    { title: "Value", node: valueView() },
  ]);
  const pictures = tabs("Pictures of this series", [
    { title: "Today", node: dayView() },
    { title: "Pay-off", node: payoffView() },
    { title: "Smile", node: smileView() },
  ]);
  const model = el("span.muted");
  const body = el(
    "div.series-body",
    {},
    el("div.about", {}, words, symbol, again),
    el("dl.figures", {}, figures),
    el("div.pictures", {}, el("header", {}, pictures.list, model), pictures.bodies),
    depth.node,
    el(
      "div.records",
      {},
      el("header", {}, records.list, isTrader() && ownPosition()),
      records.bodies,
    ),
  );
  const nothing = el("p.empty", {}, "Choose a series on the board to see its depth and trades.");
  const node = panel(title, { kind: "series" }, nothing, body);
  let recordsFor = "";

  // Until a series opens it has no trades, and what matters is what was asked for.
  function turnRecords({ series, phase, volume, standard }) {
    const tab = standard || volume || phase === "open" ? "Tape" : "RFQs";
    if (recordsFor !== `${series} ${tab}`) records.open(tab);
    recordsFor = `${series} ${tab}`;
  }

  watch(node, TOPICS, () => {
    const series = selected() && selectedSeries();
    [nothing.hidden, body.hidden] = [Boolean(series), !series];
    setText(title, series ? instrumentName(series.series) : "Series");
    if (!series) return;
    const isSeries = !isStrategy(series.series);
    const value = modelPrice(series.series);
    again.hidden = (isSeries && series.standard) || !may("submit_rfq");
    setText(symbol, isSeries ? series.series : "");
    setText(model, value && `Model value ${priceText(series.series, value)}`);
    setText(words, inWords(series));
    figuresOf(series).forEach(([name, value, tone], place) => {
      setText(figures[place].firstChild, name);
      setText(figures[place].lastChild, value);
      setAttribute(figures[place].lastChild, "class", tone);
    });
    turnRecords(series);
    depth.show(bookOf(series.series));
    tape.show(seriesDay.trades());
  });
  return node;
}
