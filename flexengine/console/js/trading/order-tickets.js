// The order and quote tickets.

import { choiceField, decimalField, selectField, wholeField } from "../ui/fields.js";
import { watch } from "../ui/redraw.js";
import { NEW_ID } from "../ui/sending.js";
import { connection } from "../venue/connection.js";
import { rfqs } from "../venue/lists.js";
import { onOrderDraft } from "./selection.js";
import { seriesField, symbolIn } from "./series-fields.js";
import { accountField, ticket } from "./ticket.js";

export const SIDES = { buy: "Buy", sell: "Sell" };
const LIFETIMES = [
  { value: "day", label: "Day" },
  { value: "ioc", label: "Immediate or cancel" },
  { value: "fok", label: "Fill or kill" },
];

/** `reveal()` brings the ticket into view when an order is begun elsewhere, as on the ladder. */
export function orderTicket(reveal) {
  const form = ticket({
    label: "Order ticket",
    verb: "Send order",
    hint: "A limit order. Click a price in the ladder to trade against it.",
    fields: [
      accountField("account", "Account", { span: 6 }),
      seriesField(),
      choiceField("side", "Side", SIDES, { span: 6 }),
      wholeField("quantity", "Quantity"),
      decimalField("price", "Price"),
      selectField("time_in_force", "Time in force", { choices: LIFETIMES }),
      selectField("rfq", "With the priority of", { prompt: "No RFQ", optional: true }),
    ],
    clears: ["quantity"],
    command: (values) => ({ type: "place_order", id: NEW_ID, ...values }),
  });

  const offerRfqs = () => form.named.rfq.offer(ownRfqs(form.named));
  watch(form.node, ["rfqs", "selection"], offerRfqs);
  form.node.addEventListener("change", offerRfqs);
  onOrderDraft((draft) => {
    for (const [name, value] of Object.entries(draft)) form.named[name]?.set(value);
    form.reset();
    reveal();
    form.named.quantity.focus();
  });
  return form.node;
}

function ownRfqs({ account, series }) {
  const name = account?.text() ?? connection.me.account;
  return rfqs
    .get()
    .filter((rfq) => rfq.account === name && rfq.state === "accepted")
    .filter((rfq) => rfq.series === symbolIn(series.text()))
    .map((rfq) => ({ value: rfq.id, label: `RFQ ${rfq.rfq}` }));
}

export function quoteTicket() {
  const optional = { optional: true, placeholder: false };
  return ticket({
    label: "Quote ticket",
    verb: "Send quote",
    hint: "Replaces the account's quote in this series. With both sides empty, it pulls the quote.",
    fields: [
      accountField("account", "Account", { span: 6 }),
      seriesField(),
      decimalField("bid", "Bid", optional),
      decimalField("ask", "Offer", optional),
      wholeField("bid_quantity", "Bid quantity", optional),
      wholeField("ask_quantity", "Offer quantity", optional),
    ],
    clears: [],
    command: (values) => ({ type: "place_quote", id: NEW_ID, ...values }),
  }).node;
}
