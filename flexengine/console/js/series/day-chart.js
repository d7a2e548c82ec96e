// A picture of the day's bid, offer and trades. Floats place the marks; no label comes from one.

import { el, svg } from "../ui/dom.js";
import { counted, minute } from "../ui/format.js";
import { labelWidth, plot, scale, svgText, withRoom } from "../ui/plot.js";

const MARGIN = { top: 24, bottom: 20, left: 8 };
const SHORTEST_SPAN_MS = 120_000;
const MOST_MARKS = 250;
const LABEL_GAP = 24;
const TIME_GAP = 48;
const TIME_STEPS_MS = [1, 2, 5, 10, 15, 30, 60, 120].map((minutes) => minutes * 60_000);

export function dayChart() {
  const picture = plot("day");
  const key = (name, label) => el(`span.key.${name}`, {}, label);
  const legend = [
    key("bid", "Bid"),
    key("ask", "Offer"),
    key("trade", "Trade"),
    key("span", "Interval"),
  ];
  picture.node.append(el("p.legend", {}, legend));

  /** `quotes` and `trades` have times in milliseconds; `interval` is `[start, end]` or null. */
  function show(day) {
    const { quotes, trades } = day;
    const prices = [
      ...quotes.flatMap((each) => [each.bid, each.ask]),
      ...trades.map((each) => each.price),
    ];
    const levels = [...new Set(prices.filter(Boolean))].sort((one, other) => one - other);
    const range = levels.length ? `, from ${levels[0]} to ${levels.at(-1)}` : "";
    const label = `Today's bid, offer and ${counted(trades.length, "trade")}${range}`;
    picture.show(label, (size) => marks(day, levels, size));
  }

  return { node: picture.node, show };
}

function marks({ quotes, trades, interval, now, label }, levels, { width, height }) {
  const [left, right] = [MARGIN.left, width - Math.max(44, labelWidth(levels.map(label)))];
  const [top, bottom] = [MARGIN.top, height - MARGIN.bottom];
  const first = Math.min(
    now,
    interval?.[0] ?? now,
    quotes[0]?.time ?? now,
    trades.at(-1)?.time ?? now,
  );
  const last = Math.max(now, interval?.[1] ?? now, first + SHORTEST_SPAN_MS);
  const x = scale(first, last, left + 8, right - 8);
  const y = scale(Number(levels[0]), Number(levels.at(-1)), bottom - 10, top + 10);
  return [
    interval &&
      svg("rect", {
        class: "span",
        x: x(interval[0]),
        y: top,
        width: Math.max(1, x(interval[1]) - x(interval[0])),
        height: Math.max(0, bottom - top),
      }),
    withRoom([...levels.slice(-1), ...levels], y, LABEL_GAP).map((price) => [
      svg("path", { class: "rule", d: `M${left},${y(price)}H${right}` }),
      svgText(label(price), right + 6, y(price) + 4),
    ]),
    svg("path", { class: "axis", d: `M${left},${bottom}H${right}` }),
    svgText(minute(first), left, height - 5),
    svgText(minute(last), right, height - 5, "end"),
    (levels.length ? roundTimes(first, last, x) : []).map((moment) => [
      svg("path", { class: "rule", d: `M${x(moment)},${top}V${bottom}` }),
      svgText(minute(moment), x(moment), height - 5, "middle"),
    ]),
    ["bid", "ask"].map((side) => svg("path", { class: side, d: steps(quotes, side, now, x, y) })),
    thinned(trades).map((trade) =>
      svg("circle", { class: "trade", cx: x(trade.time), cy: y(trade.price), r: 3 }),
    ),
    !levels.length && svgText("No prices yet today", (left + right) / 2, height / 2, "middle"),
  ];
}

/** Round times between the two ends, as close together as their labels allow. */
function roundTimes(first, last, x) {
  const step = TIME_STEPS_MS.find((each) => x(first + each) - x(first) >= TIME_GAP);
  const times = [];
  for (let moment = Math.ceil(first / step) * step; moment < last; moment += step) {
    const hasRoom = Math.min(x(moment) - x(first), x(last) - x(moment)) >= TIME_GAP;
    if (hasRoom && minute(moment) !== minute(last)) times.push(moment);
  }
  return times;
}

/** A price holds until the next change, and the line breaks while that side is empty. */
function steps(quotes, side, now, x, y) {
  return quotes
    .map((quote, index) => {
      if (!quote[side]) return "";
      const start = quotes[index - 1]?.[side] ? "V" : `M${x(quote.time)},`;
      return `${start}${y(quote[side])}H${x(quotes[index + 1]?.time ?? now)}`;
    })
    .join("");
}

function thinned(trades) {
  const every = Math.ceil(trades.length / MOST_MARKS);
  return trades.filter((_, index) => index % every === 0);
}
