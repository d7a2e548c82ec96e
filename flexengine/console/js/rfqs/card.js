// One of my RFQs: its countdown, its responses, its limit, and in the end what it got.

import { instrumentName, shownStrategy } from "../contracts/direction.js";
import { legsInWords } from "../contracts/shapes.js";
import { isStrategy, reversed } from "../contracts/strategies.js";
import { draftOrder, select } from "../trading/selection.js";
import { dialogButton } from "../ui/dialog.js";
import { button, el, setAttribute, setText } from "../ui/dom.js";
import { sentence } from "../ui/format.js";
import { sendButton } from "../ui/sending.js";
import { isTrader } from "../venue/connection.js";
import { dryRunner } from "../venue/dry-run.js";
import { instrumentOf } from "../venue/market.js";
import { fillTotals } from "./fills.js";
import { openLimitDialog } from "./limit-dialog.js";
import { hasTradedSince, rfqFills } from "./outcomes.js";
import { responseRow } from "./response-row.js";
import { bestLimit, sideAndSize, takesLimit } from "./responses.js";
import { stageOf, statusOf } from "./status.js";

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
  const retry = button("", () => orderRemainder(rfq));
  const node = el(
    "li.rfq-card",
    { "aria-label": `RFQ ${rfq.rfq}` },
    el("header", {}, title, number, clock),
    isStrategy(rfq.series) && legs,
    rows.map((row) => row.node),
    el("footer", {}, status, change, cancel, retry),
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
    const isLive = takesLimit(rfq) || (!isOver && rfq.state === "accepted");
    for (const row of rows) row.show(isLive, !rfq.limit || tone === "short");
    setText(status, text);
    setAttribute(node, "data-tone", tone);
    change.hidden = isOver || !rfq.limit;
    cancel.hidden = isOver;
    const remainder = remainderOf(rfq);
    retry.hidden = !remainder;
    if (remainder) setText(retry, `${sideAndSize({ ...remainder, price: null })} now…`);
  }

  return { node, show };
}

/** An order for what an RFQ's limit missed, while the account could still want it and get it. */
function remainderOf(rfq) {
  const instrument = instrumentOf(rfq.series);
  const fills = rfq.executed && instrument?.phase === "open" && rfqFills(rfq);
  if (!fills || !rfq.limit_side || hasTradedSince(rfq)) return null;
  const { account, limit_side: side } = rfq;
  const quantity = rfq.quantity - fillTotals(rfq.series, fills).filled;
  const price = bestLimit({ ...rfq, quantity }, side);
  return price && quantity >= instrument.minimum ? { account, side, quantity, price } : null;
}

function orderRemainder(rfq) {
  select(rfq.series);
  draftOrder({ ...remainderOf(rfq), time_in_force: "ioc" });
}

function heldInWords({ series, quantity }, side) {
  const strategy = shownStrategy(series);
  const words = legsInWords(side === "sell" ? reversed(strategy) : strategy, quantity);
  return side ? sentence(words) : `To buy it is to ${words}.`;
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
