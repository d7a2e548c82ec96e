// What every ticket has in common: a form that stays on screen, and a line that says what it did.

import { el, fill } from "../ui/dom.js";
import { selectField } from "../ui/fields.js";
import { commandForm } from "../ui/form.js";
import { counted } from "../ui/format.js";
import { watch } from "../ui/redraw.js";
import { isTrader } from "../venue/connection.js";
import { describe } from "../venue/describe.js";
import { traderChoices } from "../venue/lists.js";
import { onSelect, select } from "./selection.js";
import { symbolIn } from "./series-fields.js";

/** After sending, the fields named in `clears` are emptied, so that another Enter sends nothing. */
export function ticket({ hint, clears, ...options }) {
  const outcome = el("div.outcome", { role: "status" });
  const form = commandForm({ ...options, above: outcome, onDone });

  function say(kind, title, text) {
    outcome.hidden = false;
    outcome.dataset.kind = kind;
    fill(outcome, title && el("strong", {}, title), " ", text);
  }

  function onDone(events) {
    for (const name of clears) form.named[name].set("");
    say("done", "Sent.", result(events));
    const series = events.find((event) => event.series)?.series;
    if (series) select(series);
  }

  function reset() {
    form.mark([]);
    say("hint", "", hint);
  }

  form.node.addEventListener("input", reset);
  form.node.addEventListener("refused", () => (outcome.hidden = true));
  if (form.named.series) followSelection(form.named, () => form.mark([]));
  reset();
  return { ...form, say, reset };
}

function result(events) {
  const of = (type) => events.filter((event) => event.type === type);
  const [main] = events.filter(
    (event) => !["order_cancelled", "report_flagged"].includes(event.type),
  );
  if (!main) return events.length ? `${counted(events.length, "order")} cancelled.` : "";
  const traded = of("trade").reduce((sum, trade) => sum + trade.quantity, 0);
  const remarks = [
    main.type !== "trade" && traded > 0 && `${counted(traded, "contract")} traded`,
    ...of("report_flagged").map(describe),
    ...of("order_cancelled")
      .filter((event) => event.reason !== "replaced" && event.id === main.id)
      .map(describe),
  ];
  return `${[describe(main), ...remarks.filter(Boolean)].join(". ")}.`;
}

/** A choice of trader, for those who act for one. A trader needs none. */
export function accountField(name, label, options) {
  if (isTrader()) return null;
  const field = selectField(name, label, {
    prompt: "Choose…",
    choices: traderChoices(),
    ...options,
  });
  watch(field.node, ["accounts"], () => field.offer(traderChoices()));
  return field;
}

/** A price typed for one series must not be sent for another. */
function followSelection({ series, price, bid, ask }, onChange) {
  onSelect((symbol) => {
    if (symbol === symbolIn(series.text())) return;
    series.set(symbol);
    for (const field of [price, bid, ask]) field?.set("");
    onChange();
  });
}
