// Gathers the selected series' day for the chart.

import { inUserTerms } from "../contracts/direction.js";
import { watch } from "../ui/redraw.js";
import { now } from "../venue/connection.js";
import { priceText, productOf } from "../venue/lists.js";
import { bookOf } from "../venue/market.js";
import { dayChart } from "./day-chart.js";
import { selectedSeries, seriesDay } from "./day.js";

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
  const best = { time: seriesDay.bookSince(), bid: bids[0]?.[0], ask: asks[0]?.[0] };
  const sampled = seriesDay.quotes();
  const quotes = sampled.length || best.bid || best.ask ? [...sampled, best] : [];
  const closes = Date.parse(productOf(series.series).closes) || Infinity;
  return {
    quotes: quotes.filter((quote) => quote.time <= closes),
    trades: seriesDay
      .trades()
      .map((trade) => ({ time: Date.parse(trade.time), price: inUserTerms(trade).price })),
    interval: intervalOf(series),
    now: Math.min(now(), closes),
    label: (price) => priceText(series.series, price),
  };
}

export function dayView() {
  const picture = dayChart();
  watch(
    picture.node,
    ["selection", "series-day", "clock"],
    () => selectedSeries() && picture.show(dayOf(selectedSeries())),
  );
  return picture.node;
}
