// What every ticket has in common: a form that stays on screen, a preview, and what sending did.

import { fillsOf, outcomeInWords } from "../rfqs/fills.js";
import { chooseCustomer, onSelect, select } from "../trading/selection.js";
import { checkField, selectField } from "../ui/fields.js";
import { commandForm } from "../ui/form.js";
import { counted } from "../ui/format.js";
import { watch } from "../ui/redraw.js";
import { isTrader } from "../venue/connection.js";
import { describe } from "../venue/describe.js";
import { traderChoices } from "../venue/lists.js";
import { previewArea } from "./preview.js";
import { symbolIn } from "./series-fields.js";

/**
 * `command(values)` is in the venue's terms, and `request(values)` in the user's: see `previewArea`.
 * After sending, the fields named in `clears` are emptied, so that another Enter sends nothing.
 */
export function ticket({ hint, clears, request, hasDryRun, advice, onSent, above, ...options }) {
  const preview = previewArea();
  const form = commandForm({ ...options, above: [above, preview.node], onDone });
  preview.follow(form, { request, hint, advice, command: hasDryRun && options.command });

  function onDone(events, values) {
    onSent?.(events, values);
    for (const name of clears) form.named[name].set("");
    preview.say("done", "Sent.", result(events));
    const series = events.find((event) => event.series)?.series;
    if (series) select(series);
    if (values.account) chooseCustomer(values.account);
  }

  /** Fills in these fields, as if they had been typed. */
  function set(values) {
    for (const [name, value] of Object.entries(values)) form.named[name]?.set(value);
    form.node.dispatchEvent(new Event("input"));
  }

  if (form.named.series) followSelection(form);
  return { ...form, set };
}

function result(events) {
  const of = (...types) => events.filter((event) => types.includes(event.type));
  const [main] = events.filter(
    (event) => !["order_cancelled", "report_flagged"].includes(event.type),
  );
  if (!main) return events.length ? `${counted(events.length, "order")} cancelled.` : "";
  const fills = main.id ? fillsOf(main, of("trade", "strategy_trade")) : [];
  const remarks = [
    ...of("report_flagged"),
    ...of("order_cancelled").filter((event) => event.reason !== "replaced" && event.id === main.id),
  ];
  return [
    `${describe(main)}.`,
    ...[...Map.groupBy(fills, (each) => each.side)].map(([side, some]) =>
      outcomeInWords({ ...main, side }, some),
    ),
    ...remarks.map((event) => `${describe(event)}.`),
  ].join(" ");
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

export const allOrNoneField = (options) => checkField("all_or_none", "All or none", options);

/** A price typed for one series must not be sent for another. */
function followSelection({ named: { series, price, bid, ask }, mark }) {
  onSelect((symbol) => {
    if (symbol === symbolIn(series.text())) return;
    series.set(symbol);
    for (const field of [price, bid, ask]) field?.set("");
    mark([]);
  });
}
