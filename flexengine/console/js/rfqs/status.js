// Where an RFQ stands, in words and with a tone for its card's colour.

import {
  directionOf,
  inUserTerms,
  inVenueTerms,
  withStrategyNames,
} from "../contracts/direction.js";
import { state } from "../trading/series-state.js";
import { grouped, minute, sentence, spaced } from "../ui/format.js";
import { priceText, productOf } from "../venue/lists.js";
import { instrumentOf } from "../venue/market.js";
import { fillTotals, fillsInWords, outcomeInWords } from "./fills.js";
import { rfqFills } from "./outcomes.js";
import { takesLimit } from "./responses.js";

/** A word or two, or the countdown. */
export function stageOf(rfq) {
  if (rfq.state === "cancelled") return { text: "Cancelled", tone: "bad" };
  if (rfq.executed) return { text: "Done", tone: "muted" };
  if (rfq.state === "queued") return { text: "Queued", tone: "muted" };
  const instrument = instrumentOf(rfq.series);
  return instrument ? state(instrument) : { text: "", tone: "" };
}

/** A sentence or two. `forecast` is a `dryRunner`. */
export function statusOf(rfq, forecast) {
  if (rfq.state === "cancelled") {
    const why = rfq.note ? `: ${withStrategyNames(rfq.note)}` : "";
    return { text: sentence(`${spaced(rfq.reason)}${why}`), tone: "bad" };
  }
  if (rfq.executed) return resultOf(rfq);
  if (rfq.limit) return limitStatus(rfq, forecast);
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
    return { text: `No trade${limit}.`, tone: "bad" };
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

/** The tone is "short" while the limit would get less than the whole quantity. */
function limitStatus(rfq, forecast) {
  const { account, id, series, limit, limit_side: side, all_or_none } = rfq;
  const set = `Private limit ${priceText(series, limit)}${all_or_none ? ", all or none" : ""}.`;
  if (rfq.state === "queued") return { text: `${set} The RFQ ${waitInWords(rfq)}.`, tone: "limit" };
  const command = { type: "execute_rfq", account, id, side, limit, all_or_none, confirm: true };
  const direction = directionOf(series);
  const answer = forecast(inVenueTerms(command, direction), series);
  if (!answer || answer.problems.length) return { text: set, tone: "limit" };
  const { fills, filled } = inUserTerms(answer, direction);
  const outcome = filled
    ? `it would ${side} ${fillsInWords({ ...rfq, side }, fills)}`
    : "nothing would trade";
  return {
    text: `${set} As the responses stand, ${outcome}.`,
    tone: filled < rfq.quantity ? "short" : "limit",
  };
}
