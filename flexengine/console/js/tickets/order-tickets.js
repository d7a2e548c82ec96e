// The order and quote tickets.

import { inVenueTerms } from "../contracts/direction.js";
import { ordersNaming, rfqsInInterval } from "../rfqs/responses.js";
import { onOrderDraft } from "../trading/selection.js";
import { choiceField, priceField, selectField, wholeField } from "../ui/fields.js";
import { watch } from "../ui/redraw.js";
import { NEW_ID } from "../ui/sending.js";
import { connection } from "../venue/connection.js";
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
    hint: "A limit order, which everybody can see. Click a price in the ladder to trade against it.",
    fields: [
      accountField("account", "Account", { span: 6 }),
      seriesField(),
      choiceField("side", "Side", SIDES, { span: 6 }),
      wholeField("quantity", "Quantity"),
      priceField("price", "Price"),
      selectField("time_in_force", "Time in force", { choices: LIFETIMES }),
      selectField("rfq", "With the priority of", { prompt: "No RFQ", optional: true }),
    ],
    clears: ["quantity"],
    request: (values) => values,
    command: (values) => inVenueTerms({ type: "place_order", id: NEW_ID, ...values }),
    hasDryRun: true,
  });

  offerOwnRfqs(form);
  onOrderDraft((draft) => {
    form.set(draft);
    reveal();
    form.named.quantity.focus();
  });
  return form.node;
}

/** An order in the account's own interval carries its RFQ's priority, unless the user says not. */
function offerOwnRfqs({ node, named: { account, series, side, rfq } }) {
  let offered = "";
  const hasRoom = (each) =>
    !each.limit &&
    ordersNaming(each).reduce((total, order) => total + order.quantity, 0) < each.quantity;

  function offer() {
    const name = account?.text() ?? connection.me.account;
    const choices = rfqsInInterval(name, symbolIn(series.text()), side.text())
      .filter(hasRoom)
      .map((each) => ({ value: each.id, label: `RFQ ${each.rfq}` }));
    if (JSON.stringify(choices) === offered) return;
    offered = JSON.stringify(choices);
    rfq.offer(choices);
    rfq.set(choices[0]?.value);
    node.dispatchEvent(new Event("offered"));
  }

  watch(node, ["rfqs", "orders", "series", "selection"], offer);
  node.addEventListener("input", offer);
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
      priceField("bid", "Bid", optional),
      priceField("ask", "Offer", optional),
      wholeField("bid_quantity", "Bid quantity", optional),
      wholeField("ask_quantity", "Offer quantity", optional),
    ],
    clears: [],
    request: (values) => values,
    command: (values) => inVenueTerms({ type: "place_quote", id: NEW_ID, ...values }),
  }).node;
}
