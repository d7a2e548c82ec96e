// What the venue knows of the selected series' day, beyond what the stream brings.

import { directionOf, inUserTerms } from "../contracts/direction.js";
import { isStrategy } from "../contracts/strategies.js";
import { onSelect, selected } from "../trading/selection.js";
import { now, on, today } from "../venue/connection.js";
import { get, history } from "../venue/http.js";
import { eventLog, followTrades, readTrades } from "../venue/logs.js";
import { instrumentOf } from "../venue/market.js";
import { resource } from "../venue/resource.js";

const MOST_TRADES = 2000;
const BOUNDS = ["interval_started", "interval_ended", "interval_lapsed"];
const TOPIC = "series-day";

const log = eventLog(TOPIC, MOST_TRADES);
let bookSeenAt = 0;
const read = (load, initial = []) =>
  resource(TOPIC, () => load(selected()), { gapMs: 1000, initial });

const view = read(
  (series) => get(`${isStrategy(series) ? "strategies" : "series"}/${series}`),
  null,
);
const quotes = read(async (series) => {
  const answer = await get(`series/${series}/best-prices`);
  return answer.best_prices.map((quote) => ({ ...quote, time: Date.parse(quote.time) }));
});
const bounds = read(async (series) => {
  return (
    await history({ series, date: today(), type: BOUNDS, limit: 2, strategies: isStrategy(series) })
  ).events;
});
const earlierTrades = read(async (series) => {
  const { trades, seq } = await readTrades(series);
  if (series !== selected()) return;
  log.keep((trade) => trade.seq > seq);
  trades.slice(-MOST_TRADES).forEach(log.add);
});

/** A listed option with no order yet is not among those in use. */
export const selectedSeries = () => instrumentOf(selected()) ?? inUserTerms(view.get());

export const seriesDay = {
  view: view.get,
  quotes: () => quotes.get().map((quote) => inUserTerms(quote, directionOf(selected()))),
  /** Since when the present book is known to have stood. The venue's samples may lag behind it. */
  bookSince: () => Math.max(bookSeenAt, quotes.get().at(-1)?.time ?? 0),
  /** The time of today's event of this type in milliseconds, or NaN. */
  timeOf: (type) => Date.parse(bounds.get().find((event) => event.type === type)?.time),
  trades() {
    earlierTrades.get();
    return log.get();
  },
};

function invalidateAll() {
  bookSeenAt = now();
  for (const each of [view, quotes, bounds, earlierTrades]) each.invalidate();
}

onSelect(() => {
  log.keep(() => false);
  view.set(null);
  for (const each of [quotes, bounds, earlierTrades]) each.set([]);
  invalidateAll();
});

on("snapshot", invalidateAll);
on("book", (book) => {
  if (book.series !== selected()) return;
  bookSeenAt = now();
  quotes.invalidate();
});
on("event", (event) => {
  if (["clearing_finished", "session_changed"].includes(event.type)) invalidateAll();
  if (event.series !== selected()) return;
  followTrades(log, event);
  if (!event.type.startsWith("order_")) view.invalidate();
  if (event.type.endsWith("trade_busted")) earlierTrades.invalidate();
  if (BOUNDS.includes(event.type)) bounds.invalidate();
});
