// The requester's list: a trader's own RFQs, or those of the customer for whom an official acts.

import { accountField } from "../tickets/ticket.js";
import { chooseCustomer, requester } from "../trading/selection.js";
import { el, panel, setText } from "../ui/dom.js";
import { counted } from "../ui/format.js";
import { watch } from "../ui/redraw.js";
import { quickActions } from "../ui/sending.js";
import { isTrader } from "../venue/connection.js";
import { rfqs } from "../venue/lists.js";
import { instrumentOf } from "../venue/market.js";
import { rfqCard } from "./card.js";
import { cancelledRfqs, forgetFills } from "./outcomes.js";

const MOST_CARDS = 50;
const TOPICS = [
  ...["rfqs", "rfq-fills", "books", "series", "orders", "values"],
  ...["trades", "products", "clock", "customer"],
];

/** Those that await an interval's end come first, and the newest first within each group. */
function requesterRfqs() {
  const isWaiting = (rfq) =>
    rfq.state === "queued" ||
    (rfq.state === "accepted" && instrumentOf(rfq.series)?.phase === "interval");
  const byNumber = new Map([...rfqs.get(), ...cancelledRfqs()].map((rfq) => [rfq.rfq, rfq]));
  return [...byNumber.values()]
    .filter((rfq) => rfq.account === requester())
    .sort((one, other) => isWaiting(other) - isWaiting(one) || other.rfq - one.rfq);
}

function emptyText() {
  if (!requester()) return "Choose a customer, to see its RFQs and take responses for it.";
  if (!isTrader()) return `${requester()} has no RFQ today.`;
  return "Ask for a quote with the RFQ or Strategy ticket. The responses will appear here.";
}

function cardList(label) {
  const actions = quickActions();
  const [list, empty] = [el("ul.rfq-cards", { "aria-label": label }), el("p.empty")];
  const cards = new Map();
  watch(list, TOPICS, () => {
    const all = requesterRfqs();
    const shown = all.slice(0, MOST_CARDS);
    for (const [number, card] of cards) {
      if (shown.some((rfq) => rfq.rfq === number)) continue;
      card.node.remove();
      cards.delete(number);
      forgetFills(number);
    }
    shown.forEach((rfq, place) => {
      if (!cards.has(rfq.rfq)) cards.set(rfq.rfq, rfqCard(rfq, actions.run));
      const card = cards.get(rfq.rfq);
      card.show(rfq);
      if (list.children[place] !== card.node) list.insertBefore(card.node, list.children[place]);
    });
    const older = all.length - shown.length;
    setText(
      empty,
      all.length ? `The audit trail has ${counted(older, "older RFQ")}.` : emptyText(),
    );
    empty.hidden = all.length > 0 && !older;
  });
  return [actions.node, el("div.scrolls", {}, list, empty)];
}

export function myRfqsPanel() {
  const count = el("span.count.quiet");
  const node = panel(["My RFQs", count], { kind: "my-rfqs" }, cardList("My RFQs"));
  watch(node, ["rfqs"], () => setText(count, requesterRfqs().length || ""));
  return node;
}

export function customerRfqs() {
  const customer = accountField("customer", "Customer");
  customer.control.addEventListener("change", () => chooseCustomer(customer.text()));
  watch(customer.node, ["customer"], () => customer.set(requester()));
  return [el("div.tab-tools.inline-fields", {}, customer.node), cardList("Customer's RFQs")];
}
