// The ticket that asks for a quote in one series.

import { isStrategy } from "../contracts/strategies.js";
import { symbolOf, terms } from "../contracts/symbols.js";
import { draftOrder, onRfqDraft, select } from "../trading/selection.js";
import { button } from "../ui/dom.js";
import { choiceField, priceField, wholeField } from "../ui/fields.js";
import { watch } from "../ui/redraw.js";
import { NEW_ID } from "../ui/sending.js";
import { productOf } from "../venue/lists.js";
import { flexibleTerms, strikeHint } from "./series-fields.js";
import { accountField, allOrNoneField, ticket } from "./ticket.js";

function request({ account, quantity, side, limit, all_or_none, ...series }) {
  const symbol = series.future && series.expiry && series.strike ? symbolOf(series) : undefined;
  return { series: symbol, account, quantity, side, limit, all_or_none };
}

/** The fields that every RFQ has, whatever it is for. */
export const requestFields = () => [
  choiceField("side", "Side", { buy: "Buy", sell: "Sell", "": "Either" }),
  wholeField("quantity", "Quantity", { span: 2 }),
  priceField("limit", "Private limit", { optional: true, span: 2 }),
  allOrNoneField({ span: 2 }),
];

/** `reveal()` brings the ticket into view, and `onSent(events)` hears that an RFQ was taken. */
export function rfqTicket(reveal, onSent) {
  const series = flexibleTerms();
  const form = ticket({
    label: "RFQ ticket",
    verb: "Send RFQ",
    hint: "Ask market makers for a price. Give a limit now, or take a response when you have seen them. Responders never see a limit.",
    fields: [accountField("account", "Account", { span: 6 }), series.fields, requestFields()],
    clears: ["quantity", "limit", "all_or_none"],
    request,
    command: (values) => ({ type: "submit_rfq", id: NEW_ID, ...request(values) }),
    hasDryRun: true,
    advice: ({ reason }) =>
      reason === "listed_as_standard"
        ? ["Already listed as standard.", orderInstead(form)]
        : undefined,
    onSent,
  });
  onRfqDraft(async (symbol) => {
    if (isStrategy(symbol)) return;
    reveal();
    await series.set(terms(symbol));
    form.set({ limit: "" });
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
  strike.control.placeholder = strikeHint(future.text());
  quantity.control.placeholder = `${product.minimum} or more`;
}

function orderInstead(form) {
  function toOrderTicket() {
    const { series, account, side, quantity, limit } = request(form.read().values);
    select(series);
    draftOrder({ account, side, quantity, price: limit });
  }
  return button("Write an order", toOrderTicket, { class: "link" });
}
