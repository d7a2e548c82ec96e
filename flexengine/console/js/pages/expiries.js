// Upcoming expiries with their deadlines, exercise notices, and what the clearing runs made of them.

import { ACCOUNT, SERIES } from "../trading/columns.js";
import { suggestingSeriesField } from "../trading/series-fields.js";
import { dialogButton } from "../ui/dialog.js";
import { el } from "../ui/dom.js";
import { selectField, wholeField } from "../ui/fields.js";
import { capitalised, day, dayAndMinute, duration, grouped, spaced } from "../ui/format.js";
import { listPanel } from "../ui/list-panel.js";
import { seriesName } from "../ui/symbols.js";
import { may, on, timeUntil } from "../venue/connection.js";
import { describe } from "../venue/describe.js";
import { get, history } from "../venue/http.js";
import { notices, traderChoices } from "../venue/lists.js";
import { resource } from "../venue/resource.js";

const DAY_MS = 86_400_000;
const OUTCOMES = ["exercised", "assigned", "expired", "exercise_corrected"];
const REASONS = ["clerical_error", "unreconciled_trade", "communication_failure"];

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
  if (/^(trade|clearing_|settlement|day_closed|series_|exercised|expired)/.test(type))
    held.invalidate();
});

function nextDeadline(series) {
  if (series.awaiting_settlement) return { text: "Awaits settlement", tone: "bad" };
  const left = [series.exercise_until, series.contrary_until].map(timeUntil).find((ms) => ms >= 0);
  if (left === undefined) return { text: "Awaits clearing", tone: "muted" };
  return { text: `in ${duration(left)}`, tone: left < DAY_MS && "interval strong" };
}

const correction = () => ({
  title: "Correct an exercise",
  text: "Sets the total that an account exercises, between the deadline and the clearing run.",
  fields: [
    suggestingSeriesField(),
    selectField("account", "Account", { prompt: "Choose…", choices: traderChoices() }),
    wholeField("quantity", "Total to exercise"),
    selectField("reason", "Reason", {
      span: 6,
      choices: REASONS.map((value) => ({ value, label: capitalised(spaced(value)) })),
    }),
  ],
  verb: "Correct exercise",
  danger: true,
  command: (values) => ({ type: "correct_exercise", ...values }),
});

const count = (title, field, width = 5.5) => ({
  title,
  width,
  kind: "number",
  text: (row) => grouped(row[field] || null),
});

const expiriesPanel = () =>
  listPanel("Upcoming expiries", {
    topics: ["expiries", "clock"],
    rows: held.get,
    words: (row) => `${row.series} ${seriesName(row.series)}`,
    key: (row) => row.series,
    empty: "No series has open interest.",
    columns: [
      SERIES,
      count("Open interest", "open_interest", 6.6),
      { title: "Last day", width: 7.4, text: (row) => day(row.last_day) },
      { title: "Exercise by", width: 9.8, text: (row) => dayAndMinute(row.exercise_until) },
      {
        title: "Abandon by",
        hint: "The deadline for contrary instructions",
        width: 9.8,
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

const noticesPanel = () =>
  listPanel("Exercise notices", {
    topics: ["notices"],
    rows: notices.get,
    key: (row) => `${row.series} ${row.account}`,
    empty: `No notice awaits a clearing run.${may("exercise") ? " Give one on the Positions page." : ""}`,
    tools: may("correct_exercise") && dialogButton("Correct exercise…", correction),
    columns: [ACCOUNT, SERIES, count("Exercise", "exercise"), count("Abandon", "abandon")],
  });

const outcomesPanel = () =>
  listPanel("Exercised, assigned and expired", {
    topics: ["outcomes"],
    rows: outcomes.get,
    key: (event) => event.seq,
    empty: "Nothing lately.",
    columns: [
      { title: "When", width: 9.5, kind: "muted", text: (event) => dayAndMinute(event.time) },
      { title: "What happened", text: describe },
    ],
  });

export const expiriesPage = () =>
  el(
    "div.page.wide-left",
    {},
    expiriesPanel(),
    el("div.column", {}, noticesPanel(), outcomesPanel()),
  );
