// The trading page: tickets on the left, RFQs and the board in the middle, one series on the right.

import { customerRfqs, myRfqsPanel } from "../rfqs/my-rfqs.js";
import { rfqQueue } from "../rfqs/queue.js";
import { seriesPanel } from "../series/panel.js";
import { orderTicket, quoteTicket } from "../tickets/order-tickets.js";
import { rfqTicket } from "../tickets/rfq-ticket.js";
import { strategyTicket } from "../tickets/strategy-ticket.js";
import { voiceTicket } from "../tickets/voice-ticket.js";
import { activityPanel } from "../trading/activity.js";
import { boardPanel } from "../trading/board.js";
import { el } from "../ui/dom.js";
import { tabbedPanel } from "../ui/tabs.js";
import { connection, isTrader, may } from "../venue/connection.js";

const FOCUSABLE = "input, select, button";

/** A trader follows its own RFQs. An official has the queue, and the RFQs of its customers. */
function rfqsPanel() {
  if (isTrader()) return { node: myRfqsPanel() };
  const { body, badge } = rfqQueue();
  return tabbedPanel("RFQs", "queue", [
    { title: "RFQ queue", badge, node: body },
    may("submit_rfq") && { title: "Customer RFQs", node: customerRfqs() },
  ]);
}

function ticketsPanel(onRfqSent) {
  const tickets = tabbedPanel("Tickets", "tickets", [
    { title: "RFQ", node: rfqTicket(() => tickets.open("RFQ"), onRfqSent) },
    { title: "Strategy", node: strategyTicket(() => tickets.open("Strategy"), onRfqSent) },
    { title: "Order", node: orderTicket(() => tickets.open("Order")) },
    { title: "Quote", node: quoteTicket() },
    { title: "Voice trade", node: voiceTicket() },
  ]);
  return tickets;
}

/** The page, and the keys that move the focus about it. */
export function tradingPage() {
  const [requests, board] = [rfqsPanel(), boardPanel()];
  const showSentRfq = (events) => {
    requests.open?.(events[0].type === "rfq_queued" ? "RFQ queue" : "Customer RFQs");
    // On a tablet the new card grows upward, out of sight, unless the page is at its very top.
    scrollTo(0, 0);
    requests.node.scrollIntoView({ block: "nearest" });
  };
  const tickets = may("submit_rfq") && ticketsPanel(showSentRfq);
  const toTicket = (key, title) =>
    tickets && {
      key,
      does: `${title} ticket`,
      run: () => tickets.open(title).querySelector(FOCUSABLE).focus(),
    };
  // A tab is drawn in the frame after it opens.
  const toFirstAction = (tab) => () => {
    const body = requests.open?.(tab) ?? requests.node;
    const focus = () => body.querySelector("button.go:not([hidden], [hidden] *)")?.focus();
    focus();
    requestAnimationFrame(focus);
  };
  return {
    node: el(
      `div.page.trading.${connection.me.role}`,
      {},
      tickets && tickets.node,
      el("div.column", {}, requests.node, board.node, activityPanel()),
      seriesPanel(),
    ),
    keys: [
      toTicket("r", "RFQ"),
      toTicket("s", "Strategy"),
      toTicket("o", "Order"),
      toTicket("q", "Quote"),
      toTicket("v", "Voice trade"),
      tickets && {
        key: "t",
        does: "The first Take best button",
        run: toFirstAction("Customer RFQs"),
      },
      may("accept_rfq") && {
        key: "a",
        does: "The first Accept button in the queue",
        run: toFirstAction("RFQ queue"),
      },
      { key: "b", does: "The board, where the arrow keys choose a series", run: board.focus },
      { key: "/", does: "The board's filter", run: board.focusFilter },
    ].filter(Boolean),
  };
}
