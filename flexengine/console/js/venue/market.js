// The series in use and their books. They change too often to be read again, so events update them.

import { changed } from "../ui/redraw.js";
import { on } from "./connection.js";
import { get } from "./http.js";
import { resource } from "./resource.js";

const NO_BOOK = { bids: [], asks: [], responses: 0, indicative_price: null };
const stopped = { ends_at: null, milliseconds_left: null };

const CHANGES = {
  interval_started: (_, { ends_at }) => ({ phase: "interval", ends_at }),
  interval_resumed: (_, { ends_at }) => ({ ...stopped, ends_at }),
  interval_paused: (_, { milliseconds_left }) => ({ ...stopped, milliseconds_left }),
  interval_lapsed: () => ({ ...stopped, phase: "closed" }),
  interval_ended: (_, { time }) => ({ ...stopped, phase: "open", opened_at: time }),
  trade: (series, trade) => ({ last_price: trade.price, volume: series.volume + trade.quantity }),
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
const REFRESH_MS = 30_000;

let inUse = new Map();
let books = new Map();
// `inUse` already reflects the events up to this one.
let readAt = 0;
// The events that arrive during a read, which its answer may or may not reflect.
let meanwhile = null;

const reading = resource("series", read, { gapMs: 500 });
setInterval(reading.invalidate, REFRESH_MS);

/** The series in use, by symbol. */
export function allSeries() {
  reading.get();
  return inUse;
}

export const bookOf = (symbol) => books.get(symbol) ?? NO_BOOK;

async function read() {
  const arrived = (meanwhile = []);
  try {
    const answer = await get("series");
    if (arrived !== meanwhile) return;
    replace(answer);
    arrived.forEach(apply);
  } finally {
    if (arrived === meanwhile) meanwhile = null;
  }
}

function replace({ series, seq }) {
  inUse = new Map(series.map((each) => [each.series, each]));
  readAt = seq;
}

function apply(event) {
  const series = inUse.get(event.series);
  if (!series || event.seq <= readAt) return;
  Object.assign(series, CHANGES[event.type](series, event));
  changed("series");
}

on("snapshot", (snapshot) => {
  meanwhile = null;
  replace(snapshot);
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
