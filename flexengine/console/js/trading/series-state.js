// A series' state as the board and the series panel show it.

import { countdown } from "../ui/format.js";
import { changed } from "../ui/redraw.js";
import { connection, on, timeUntil } from "../venue/connection.js";
import { productOf } from "../venue/lists.js";

/** How long a signal stays lit. A fast sandbox has so many that it would never go out. */
export const signalMs = () => (connection.clock.speed > 1 ? 4000 : 10_000);

// A series that has just opened stays at the top, lit, for long enough to be seen.
export const justOpened = new Set();

on("event", ({ type, series }) => {
  if (type !== "interval_ended") return;
  justOpened.add(series);
  setTimeout(() => {
    justOpened.delete(series);
    changed("series");
  }, signalMs());
});

export const timeLeft = (series) => series.milliseconds_left ?? timeUntil(series.ends_at);

/** A series' state in a word or two, and the colour for it. */
export function state(series) {
  const isHalted = productOf(series.series)?.halted && series.phase !== "closed";
  if (series.phase === "interval") {
    const left = countdown(timeLeft(series));
    return isHalted
      ? { text: `${left} halted`, tone: "bad" }
      : { text: left, tone: "interval countdown" };
  }
  if (isHalted) return { text: "Halted", tone: "bad" };
  if (series.phase === "closed") return { text: "Not open", tone: "muted" };
  return { text: justOpened.has(series.series) ? "Opened" : "Open", tone: "good" };
}
