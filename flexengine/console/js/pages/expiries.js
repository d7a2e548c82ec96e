// Upcoming expiries with their deadlines, exercise notices, and what the clearing runs made of them.

import { seriesName } from "../contracts/symbols.js";
import { SERIES, signTone } from "../trading/columns.js";
import { el } from "../ui/dom.js";
import { day, dayAndMinute, duration, grouped, signed } from "../ui/format.js";
import { listPanel } from "../ui/list-panel.js";
import { isTrader, on, timeUntil } from "../venue/connection.js";
import { describe } from "../venue/describe.js";
import { get, history } from "../venue/http.js";
import { futureOf, positions, priceText } from "../venue/lists.js";
import { resource } from "../venue/resource.js";
import { moneyness, noticesPanel } from "./notices.js";

const DAY_MS = 86_400_000;
const OUTCOMES = ["exercised", "assigned", "expired", "exercise_corrected"];

// Events do not give open interest, so this page reads the series for itself.
const held = resource("expiries", readHeld, { gapMs: 3000 });
const outcomes = resource(
  "outcomes",
  async () => (await history({ type: OUTCOMES, limit: 500 })).events,
  { gapMs: 1000 },
);

async function readHeld() {
  const { series } = await get("series");
  return series
    .filter((each) => each.open_interest > 0)
    .sort((one, other) => one.last_day.localeCompare(other.last_day));
}

on("snapshot", () => [held, outcomes].forEach((each) => each.invalidate()));
on("event", ({ type }) => {
  if (OUTCOMES.includes(type)) outcomes.invalidate();
  if (/^(trade|clearing_|settlement|day_closed|expiry_|series_|exercised|expired)/.test(type))
    held.invalidate();
});

function nextDeadline(series) {
  if (series.awaiting_settlement) return { text: "Awaits settlement", tone: "bad" };
  const left = [series.exercise_until, series.contrary_until].map(timeUntil).find((ms) => ms >= 0);
  if (left === undefined) return { text: "Awaits clearing", tone: "muted" };
  return { text: `in ${duration(left)}`, tone: left < DAY_MS && "interval strong" };
}

function inTheMoney({ series }) {
  const amount = moneyness(series);
  if (amount === null) return "";
  return amount === "0" ? "No" : `By ${priceText(series, amount)}`;
}

const ownQuantity = ({ series }) =>
  positions.get().find((each) => each.symbol === series)?.quantity;

const expiriesPanel = () =>
  listPanel("Upcoming expiries", {
    topics: ["expiries", "products", "positions", "clock"],
    // A trader's own come first.
    rows: () =>
      held.get().toSorted((one, other) => isTrader() && !ownQuantity(one) - !ownQuantity(other)),
    words: (row) => `${row.series} ${seriesName(row.series)}`,
    key: (row) => row.series,
    empty: "No series has open interest.",
    columns: [
      SERIES,
      isTrader() && {
        title: "Position",
        width: 4,
        kind: "number strong",
        text: (row) => signed(ownQuantity(row)),
        tone: (row) => signTone(ownQuantity(row)),
      },
      {
        title: "Open interest",
        width: 6,
        kind: "number",
        text: (row) => grouped(row.open_interest),
      },
      {
        title: "Future",
        hint: "Its latest price",
        width: 5,
        kind: "number",
        text: (row) => priceText(row.series, futureOf(row.future)?.price),
      },
      {
        title: "In the money",
        width: 6.5,
        text: inTheMoney,
        tone: (row) => (inTheMoney(row) === "No" ? "muted" : "good strong"),
      },
      { title: "Last day", width: 7, kind: "roomy", text: (row) => day(row.last_day) },
      { title: "Exercise by", width: 9.5, text: (row) => dayAndMinute(row.exercise_until) },
      {
        title: "Abandon by",
        hint: "The deadline for contrary instructions",
        width: 9.5,
        kind: "roomy",
        text: (row) => dayAndMinute(row.contrary_until),
      },
      {
        title: "Next deadline",
        width: 8.6,
        text: (row) => nextDeadline(row).text,
        tone: (row) => nextDeadline(row).tone,
      },
    ],
  });

const outcomesPanel = () =>
  listPanel("Exercised, assigned and expired", {
    topics: ["outcomes"],
    rows: outcomes.get,
    key: (event) => event.seq,
    empty: "Nothing lately.",
    columns: [
      { title: "When", width: 9.5, kind: "muted", text: (event) => dayAndMinute(event.time) },
      { title: "What happened", kind: "wraps", text: describe },
    ],
  });

export const expiriesPage = () =>
  el("div.page.wide-top", {}, expiriesPanel(), noticesPanel(), outcomesPanel());
