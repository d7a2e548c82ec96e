// The series and strategies in use, and their books. They change too often to be read again, so
// events update them.

import { inUserTerms } from "../contracts/direction.js";
import { isStrategy } from "../contracts/strategies.js";
import { changed } from "../ui/redraw.js";
import { on } from "./connection.js";
import { get } from "./http.js";
import { REFRESH_MS, resource } from "./resource.js";

const NO_BOOK = { bids: [], asks: [], responses: 0, indicative_price: null };
const stopped = { ends_at: null, milliseconds_left: null };

const traded = (series, trade) => ({
  last_price: trade.price,
  volume: series.volume + trade.quantity,
});

const CHANGES = {
  interval_started: (_, { ends_at }) => ({ phase: "interval", ends_at }),
  interval_resumed: (_, { ends_at }) => ({ ...stopped, ends_at }),
  interval_paused: (_, { milliseconds_left }) => ({ ...stopped, milliseconds_left }),
  interval_lapsed: () => ({ ...stopped, phase: "closed" }),
  interval_ended: (_, { time }) => ({ ...stopped, phase: "open", opened_at: time }),
  trade: traded,
  strategy_trade: traded,
};
const NEED_READING = new Set([
  "trade_busted",
  "series_converted",
  "series_delisted",
  "session_changed",
  "day_closed",
  "clearing_finished",
  "exercised",
  "expired",
]);

let inUse = new Map();
let books = new Map();
// The events that arrive during a read, which its answer may or may not reflect.
let meanwhile = null;

const reading = resource("series", read, { gapMs: 500 });
setInterval(reading.invalidate, REFRESH_MS);

/** The series and strategies in use. A strategy whose legs are all listed counts as standard. */
export function allInstruments() {
  reading.get();
  return [...inUse.values()].map((each) => inUserTerms(each));
}

export function instrumentOf(symbol) {
  reading.get();
  return inUserTerms(inUse.get(symbol));
}

export const allSeries = () => allInstruments().filter((each) => !isStrategy(each.series));
export const bookOf = (symbol) => inUserTerms(books.get(symbol)) ?? { ...NO_BOOK, series: symbol };

async function read() {
  const arrived = (meanwhile = []);
  try {
    const answers = await Promise.all([get("series"), get("strategies")]);
    if (arrived !== meanwhile) return;
    replace(...answers);
    arrived.forEach(apply);
  } finally {
    if (arrived === meanwhile) meanwhile = null;
  }
}

/** Each entry's `readAt` is the last event that it already reflects. */
function replace(ofSeries, ofStrategies) {
  const entries = [
    ...ofSeries.series.map((each) => ({ ...each, readAt: ofSeries.seq })),
    ...ofStrategies.strategies.map((each) => ({
      ...each,
      standard: !each.flexible,
      readAt: ofStrategies.seq,
    })),
  ];
  inUse = new Map(entries.map((each) => [each.series, each]));
}

function apply(event) {
  const series = inUse.get(event.series);
  if (!series || event.seq <= series.readAt) return;
  Object.assign(series, CHANGES[event.type](series, event));
  changed("series");
}

on("snapshot", (snapshot) => {
  meanwhile = null;
  replace(snapshot, snapshot);
  books = new Map(snapshot.books.map((book) => [book.series, book]));
  reading.set([]);
  changed("books");
});

on("event", (event) => {
  const isNew = event.series && !inUse.has(event.series);
  if (isNew || NEED_READING.has(event.type)) reading.invalidate();
  if (event.type in CHANGES) {
    meanwhile?.push(event);
    apply(event);
  }
});

on("book", (book) => {
  books.set(book.series, book);
  if (inUse.get(book.series)?.phase !== book.phase) reading.invalidate();
  changed("books");
});
