// The RFQ ticket. As it is filled in, the venue's dry run says what sending it would do.

import { button } from "../ui/dom.js";
import { choiceField, decimalField, wholeField } from "../ui/fields.js";
import { problemsOf } from "../ui/problems.js";
import { watch } from "../ui/redraw.js";
import { NEW_ID } from "../ui/sending.js";
import { symbolOf, terms } from "../ui/symbols.js";
import { connection, on } from "../venue/connection.js";
import { get, newId, post } from "../venue/http.js";
import { productOf } from "../venue/lists.js";
import { draftOrder, onRfqDraft, select } from "./selection.js";
import { flexibleTerms } from "./series-fields.js";
import { accountField, ticket } from "./ticket.js";

const TYPING_PAUSE_MS = 150;
const CHANGES_THE_ANSWER = /^(interval_|session_|series_|halted|resumed|day_closed|account_)/;

const command = ({ account, quantity, side, price, ...series }) => ({
  type: "submit_rfq",
  id: NEW_ID,
  series: symbolOf(series),
  account,
  quantity,
  side,
  price,
});

/** `reveal()` brings the ticket into view. */
export function rfqTicket(reveal) {
  const series = flexibleTerms();
  const form = ticket({
    label: "RFQ ticket",
    verb: "Send RFQ",
    hint: "Fill in the terms, and the venue will say what this RFQ would do.",
    fields: [
      accountField("account", "Account", { span: 6 }),
      series.fields,
      choiceField("side", "Side, if stated", { "": "None", buy: "Buy", sell: "Sell" }),
      wholeField("quantity", "Quantity"),
      decimalField("price", "Price", { optional: true }),
    ],
    clears: ["quantity", "price"],
    command,
  });
  followWithDryRun(form);
  onRfqDraft(async (values) => {
    reveal();
    form.named.price.set("");
    await series.set(values);
    form.node.dispatchEvent(new Event("input"));
    form.named.quantity.focus();
  });
  form.node.addEventListener("offered", () => suggest(form.named));
  watch(form.node, ["products", "connection"], () => {
    series.refresh();
    suggest(form.named);
  });
  return form.node;
}

function suggest({ future, strike, quantity }) {
  const product = future.text() && productOf(future.text());
  if (!product) return;
  const { price } = product.futures.find((each) => each.future === future.text());
  strike.control.placeholder = price ? `future at ${price}` : `steps of ${product.strike_step}`;
  quantity.control.placeholder = `${product.minimum} or more`;
}

function followWithDryRun(form) {
  let timer = 0;
  let latest = 0;
  // What came of sending stays on show until the ticket is changed.
  let wasSent = false;
  let isTouched = false;

  function soon() {
    latest++;
    clearTimeout(timer);
    timer = setTimeout(check, TYPING_PAUSE_MS);
  }

  async function check() {
    const asked = latest;
    const { values, problems } = form.read();
    if (wasSent || !connection.online) return;
    if (problems.length) return isTouched && sayWhatIsNeeded(problems);
    const preview = await dryRun(command(values));
    if (asked !== latest || wasSent) return;
    form.mark(preview.problems);
    const isListed = preview.problems[0]?.reason === "listed_as_standard";
    if (!preview.problems.length) form.say("forecast", "Ready to send.", preview.message);
    else if (isListed) form.say("refused", "Already listed as standard.", orderInstead(values));
    else form.say("refused", "This would be refused.");
  }

  function sayWhatIsNeeded(problems) {
    const needs = problems.map(({ field }) => form.named[field].label.toLowerCase());
    form.say("hint", "Still needed:", `${needs.join(", ")}.`);
  }

  function concernsTicket(event) {
    const future = form.named.future.text();
    if (event.series) return terms(event.series).future === future;
    return !event.product || event.product === terms(future).product;
  }

  on("event", (event) => CHANGES_THE_ANSWER.test(event.type) && concernsTicket(event) && soon());
  on("snapshot", soon);
  form.node.addEventListener("offered", soon);
  form.node.addEventListener("input", () => {
    [wasSent, isTouched] = [false, true];
    soon();
  });
  form.node.addEventListener("submit", () => (wasSent = true));
}

function orderInstead(values) {
  async function toOrderTicket() {
    const typed = symbolOf(values);
    // The venue spells the strike its own way.
    const { series } = await get(`series/${typed}`).catch(() => ({ series: typed }));
    select(series);
    const { account, side, quantity, price } = values;
    draftOrder({ account, side, quantity, price });
  }
  return button("Write an order", toOrderTicket, { class: "link" });
}

async function dryRun(rfq) {
  try {
    const preview = await post("dry-run", { ...rfq, id: newId() });
    return { ...preview, problems: preview.rejected ? [preview.rejected] : [] };
  } catch (error) {
    return { problems: problemsOf(error) };
  }
}
