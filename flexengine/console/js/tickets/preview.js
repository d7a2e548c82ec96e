// What a form would do if it were sent now: the model value, the dollars, and the venue's dry run.

import { directionOf, inUserTerms } from "../contracts/direction.js";
import { cashFlow, fillTotals, premiumOf } from "../rfqs/fills.js";
import { el, fill, uniqueId } from "../ui/dom.js";
import { dollars, grouped, listed } from "../ui/format.js";
import { changedByUser, watch } from "../ui/redraw.js";
import { dryRunner } from "../venue/dry-run.js";
import { priceText, productOf } from "../venue/lists.js";
import { modelPrice } from "../venue/values.js";

const TOPICS = ["books", "series", "rfqs", "products", "accounts", "values", "connection", "day"];
// After these outcomes of a dry run, nobody has yet been able to respond.
const STARTS_EMPTY = ["new_series", "starts_interval"];

/**
 * The rows of the estimate: a label, a price and an amount. A `request` is
 * `{series, direction, side, quantity}` and its `limit`, `price`, `bid` or `ask`, in the user's terms.
 */
function estimateRows(request, fills) {
  const { series, direction, side, quantity, limit, price } = request;
  if (!series || !productOf(series)) return [];
  const amount = (premium, way) => (way ? cashFlow(way, premium) : dollars(premium));
  const row = (label, at, size = quantity, way = side) =>
    at && [label, priceText(series, at), size > 0 ? amount(premiumOf(series, at, size), way) : ""];
  const rows = [
    row("At the model value", modelPrice(series, direction)),
    row("At the limit", limit),
    row("At this price", price),
    row("At the bid", request.bid, request.bid_quantity ?? 0, "buy"),
    row("At the offer", request.ask, request.ask_quantity ?? 0, "sell"),
  ];
  if (fills?.length) {
    const { filled, average, premium, levels } = fillTotals(series, fills);
    const share = `${grouped(filled)} of ${grouped(quantity)}`;
    const label = `${share} would fill at`;
    rows.push([
      label,
      average,
      amount(premium, side),
      levels.length > 1 && `the average of ${listed(levels)}`,
    ]);
  } else if (fills && (limit || price)) {
    rows.push(["Nothing would fill now", "", ""]);
  }
  return rows.filter(Boolean);
}

const estimateRow = ([label, price, amount, detail]) => [
  el("div", {}, el("dt", {}, label), el("dd.price", {}, price), el("dd", {}, amount)),
  detail && el("div.detail", {}, el("dt.unseen", {}, "Fills"), el("dd", {}, detail)),
];

/** `node` goes above a form's button. `say(kind, title, text)` writes its status line. */
export function previewArea() {
  const estimate = el("dl.estimate", { "aria-label": "Estimate" });
  const outcome = el("div.outcome", { role: "status", hidden: true });
  let [shownRows, shownOutcome] = ["", ""];

  function say(kind, title, text) {
    const words = JSON.stringify([kind, title, text]);
    outcome.hidden = !title && !text;
    if (words === shownOutcome) return;
    shownOutcome = words;
    outcome.dataset.kind = kind;
    fill(outcome, title && el("strong", {}, title), " ", text);
  }

  function showRows(rows) {
    if (JSON.stringify(rows) === shownRows) return;
    shownRows = JSON.stringify(rows);
    fill(estimate, rows.map(estimateRow));
  }

  /**
   * Follows a form, and returns a function that stops. `request(values)` is given whatever has
   * been filled in so far. With `command(values)`, a complete form is given a dry run.
   * `ready()` replaces the venue's words for it, and `advice(problem)` may add to a refusal.
   */
  function follow(form, { request, command, hint, ready, advice }) {
    const topic = uniqueId();
    const forecast = dryRunner(topic);
    // What came of sending stays on show until the form is changed.
    let stage = "untouched";
    let judged = null;

    function draw() {
      const { values, problems } = form.read();
      const asked = request(values);
      const isComplete = command && !problems.length && asked.series;
      const answer = isComplete ? forecast(command(values), asked.series) : null;
      const hasBook = answer && !answer.problems.length && !STARTS_EMPTY.includes(answer.outcome);
      const direction = asked.direction ?? directionOf(asked.series);
      showRows(estimateRows(asked, hasBook ? inUserTerms(answer, direction).fills : null));
      if (stage === "sent") return;
      if (answer) return answer === judged ? undefined : judge((judged = answer));
      judged = null;
      if (isComplete) return say("hint", "", "Asking the venue…");
      const needs = problems.map(({ field }) => form.named[field].label.toLowerCase());
      if (stage === "edited" && needs.length) say("hint", "Still needed:", `${needs.join(", ")}.`);
      else say("hint", "", hint);
    }

    function judge({ problems, question, message }) {
      form.mark(problems);
      if (problems.length) {
        say("refused", ...(advice?.(problems[0]) ?? ["This would be refused.", ""]));
      } else if (question) {
        say(
          "warning",
          "Check the price.",
          "It looks doubtful, so you will be asked to confirm it.",
        );
      } else {
        say("forecast", "Ready to send.", ready?.() ?? message);
      }
    }

    form.node.addEventListener("input", () => {
      [stage, judged] = ["edited", null];
      changedByUser(topic);
    });
    form.node.addEventListener("offered", () => changedByUser(topic));
    form.node.addEventListener("submit", () => (stage = "sent"));
    form.node.addEventListener("refused", () => (outcome.hidden = true));
    return watch(form.node, [...TOPICS, "selection", topic], draw);
  }

  return { node: el("div.preview", {}, estimate, outcome), say, follow };
}
