// One of my RFQs: its countdown, its responses, its limit, and in the end what it got.

import { compare } from "../contracts/decimal.js";
import {
  directionOf,
  inUserTerms,
  inVenueTerms,
  instrumentName,
  otherSide,
  shownStrategy,
  withStrategyNames,
} from "../contracts/direction.js";
import { legsInWords } from "../contracts/shapes.js";
import { isStrategy, reversed } from "../contracts/strategies.js";
import { select } from "../trading/selection.js";
import { state } from "../trading/series-state.js";
import { dialogButton } from "../ui/dialog.js";
import { button, el, setAttribute, setText } from "../ui/dom.js";
import { capitalised, grouped, minute, sentence, spaced } from "../ui/format.js";
import { sendButton } from "../ui/sending.js";
import { isTrader } from "../venue/connection.js";
import { dryRunner } from "../venue/dry-run.js";
import { priceText, productOf } from "../venue/lists.js";
import { instrumentOf } from "../venue/market.js";
import { modelPrice } from "../venue/values.js";
import { fillTotals, fillsInWords, outcomeInWords } from "./fills.js";
import { openLimitDialog } from "./limit-dialog.js";
import { rfqFills } from "./outcomes.js";
import { bestLimit, responsesTo, sideAndSize, sidesOf, takesLimit } from "./responses.js";

const LEVELS_SHOWN = 5;

/** `run(command)` sends a command at once. The card is brought up to date by `show(rfq)`. */
export function rfqCard(first, run) {
  let rfq = first;
  const label = (words) => ({ "aria-label": `${words} RFQ ${rfq.rfq}` });
  const [request, name, number] = [el("strong"), el("span"), el("span.muted")];
  const title = button([request, " ", name], () => select(rfq.series), { class: "link title" });
  const clock = el("strong.countdown", { role: "timer", ...label("Time left in") });
  const legs = el("p.muted");
  const rows = ["buy", "sell"].map((side) => responseRow(side, () => rfq));
  const status = el("p.status", { role: "status" });
  const change = sendButton(
    "Change limit…",
    () => openLimitDialog(rfq, rfq.limit_side, rfq.limit),
    label("Change the limit of"),
  );
  const cancel = cancelRfqButton(rfq, run);
  const node = el(
    "li.rfq-card",
    { "aria-label": `RFQ ${rfq.rfq}` },
    el("header", {}, title, number, clock),
    isStrategy(rfq.series) && legs,
    rows.map((row) => row.node),
    el("footer", {}, status, change, cancel),
  );
  const forecast = dryRunner("rfq-fills");

  function show(latest) {
    rfq = latest;
    const side = rfq.side ?? rfq.limit_side;
    const isOver = rfq.executed || rfq.state === "cancelled";
    const stage = stageOf(rfq);
    const { text, tone } = statusOf(rfq, forecast);
    setText(request, sideAndSize({ ...rfq, side }));
    setAttribute(request, "class", side);
    setText(name, instrumentName(rfq.series));
    setText(number, `RFQ ${rfq.rfq}`);
    setText(clock, stage.text);
    setAttribute(clock, "class", `stage ${stage.tone}`);
    if (isStrategy(rfq.series)) setText(legs, heldInWords(rfq, side));
    for (const row of rows) row.show(takesLimit(rfq) || (!isOver && rfq.state === "accepted"));
    setText(status, text);
    setAttribute(node, "data-tone", tone);
    change.hidden = isOver || !rfq.limit;
    cancel.hidden = isOver;
  }

  return { node, show };
}

function heldInWords({ series, quantity }, side) {
  const strategy = shownStrategy(series);
  const words = legsInWords(side === "sell" ? reversed(strategy) : strategy, quantity);
  return side ? sentence(words) : `To buy it is to ${words}.`;
}

function stageOf(rfq) {
  if (rfq.state === "cancelled") return { text: "Cancelled", tone: "bad" };
  if (rfq.executed) return { text: "Done", tone: "muted" };
  if (rfq.state === "queued") return { text: "Queued", tone: "muted" };
  const instrument = instrumentOf(rfq.series);
  return instrument ? state(instrument) : { text: "", tone: "" };
}

function statusOf(rfq, forecast) {
  if (rfq.state === "cancelled") {
    const why = rfq.note ? `: ${withStrategyNames(rfq.note)}` : "";
    return { text: sentence(`${spaced(rfq.reason)}${why}`), tone: "bad" };
  }
  if (rfq.executed) return resultOf(rfq);
  if (rfq.limit) return { text: limitInWords(rfq, forecast), tone: "limit" };
  if (!takesLimit(rfq)) return visibleOrderStatus(rfq);
  if (rfq.state === "queued") return { text: `It ${waitInWords(rfq)}.` };
  const isOpen = instrumentOf(rfq.series)?.phase === "open";
  return { text: `Nothing trades until you take a response${isOpen ? "" : " or set a limit"}.` };
}

function waitInWords(rfq) {
  const { window, window_opens: opens } = productOf(rfq.series);
  return window === "not_open"
    ? `can be accepted from ${minute(opens)}`
    : "is waiting for an official to accept it";
}

function resultOf(rfq) {
  const fills = rfqFills(rfq);
  if (!fills) return { text: "Reading the result…" };
  if (!fills.length) {
    const limit = rfq.limit ? ` within the limit of ${priceText(rfq.series, rfq.limit)}` : "";
    return { text: `No trade${limit}. An order can still trade in this series.`, tone: "bad" };
  }
  const left = rfq.quantity - fillTotals(rfq.series, fills).filled;
  const rest = left ? ` The other ${grouped(left)} did not trade.` : "";
  return { text: outcomeInWords({ ...rfq, side: fills[0].side }, fills) + rest, tone: "done" };
}

function visibleOrderStatus(rfq) {
  const fills = rfqFills(rfq);
  if (!fills?.length) return { text: "It has a visible order, so it takes no private limit." };
  return { text: outcomeInWords({ ...rfq, side: fills[0].side }, fills), tone: "done" };
}

function limitInWords(rfq, forecast) {
  const { account, id, series, limit, limit_side: side, all_or_none } = rfq;
  const set = `Private limit ${priceText(series, limit)}${all_or_none ? ", all or none" : ""}.`;
  if (rfq.state === "queued") return `${set} The RFQ ${waitInWords(rfq)}.`;
  const command = { type: "execute_rfq", account, id, side, limit, all_or_none, confirm: true };
  const direction = directionOf(series);
  const answer = forecast(inVenueTerms(command, direction), series);
  if (!answer || answer.problems.length) return set;
  const { fills } = inUserTerms(answer, direction);
  if (!fills.length) return `${set} As the responses stand, nothing would trade.`;
  return `${set} As the responses stand, it would ${side} ${fillsInWords({ ...rfq, side }, fills)}.`;
}

/** The offers that an RFQ could buy, or the bids that it could sell to. A click on one takes it. */
function responseRow(side, currentRfq) {
  const noun = side === "buy" ? "offer" : "bid";
  const choose = (price) => openLimitDialog(currentRfq(), side, price);
  // The buttons stay and their words change, so that a click or the focus is never lost.
  const levels = Array.from({ length: LEVELS_SHOWN }, () => {
    const [size, price] = [el("span.muted"), el(`strong.${otherSide(side)}`)];
    const node = sendButton([size, price], () => choose(price.textContent), { class: "level" });
    return { node, size, price };
  });
  const [remark, model] = [el("span.muted"), el("span.muted.model")];
  const take = sendButton("", () => choose(bestLimit(currentRfq(), side)));
  const node = el(
    "div.responses",
    { role: "group", "aria-label": `${capitalised(noun)}s` },
    el("span.muted.heading", {}, `${capitalised(noun)}s`),
    el(
      "div.levels",
      {},
      levels.map((level) => level.node),
      remark,
      model,
    ),
    take,
  );

  function show(isLive) {
    const rfq = currentRfq();
    node.hidden = !isLive || !sidesOf(rfq).includes(side);
    if (node.hidden) return;
    const responses = responsesTo(rfq, side);
    levels.forEach((level, place) => {
      const response = responses[place];
      level.node.hidden = !response;
      level.node.disabled = !takesLimit(rfq);
      if (!response) return;
      const beyond = compare(response.price, rfq.limit ?? 0) * (side === "buy" ? 1 : -1);
      level.node.classList.toggle("within", rfq.limit_side === side && beyond <= 0);
      setText(level.size, `${grouped(response.quantity)} at `);
      setText(level.price, priceText(rfq.series, response.price));
    });
    const more = responses.length - LEVELS_SHOWN;
    setText(remark, responses.length ? (more > 0 ? `and ${more} more` : "") : "None yet");
    const value = modelPrice(rfq.series);
    setText(model, value && `Model ${priceText(rfq.series, value)}`);
    const verb = responses.length ? "Take best" : "Set limit…";
    setText(take, responses.length && !rfq.side ? `${verb} ${noun}` : verb);
    setAttribute(take, "class", responses.length > 0 && !rfq.limit && "go");
    take.hidden = !takesLimit(rfq) || (!responses.length && rfq.limit_side === side);
  }

  return { node, show };
}

/** A trader's own RFQ is cancelled at once. An official is asked first. */
export function cancelRfqButton({ account, id, rfq }, run) {
  const command = { type: "cancel_rfq", account, id };
  const label = { "aria-label": `Cancel RFQ ${rfq}` };
  if (isTrader()) return sendButton("Cancel", () => run(command), label);
  const question = () => ({
    title: `Cancel ${account}'s RFQ ${rfq}?`,
    text: "Its limit, and any order that carries its priority, is cancelled with it.",
    verb: "Cancel it",
    danger: true,
    command: () => command,
  });
  return dialogButton("Cancel", question, label);
}
