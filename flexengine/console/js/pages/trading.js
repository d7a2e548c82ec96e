// The trading page: tickets and queue on the left, the board in the middle, one series on the right.

import { activityPanel } from "../trading/activity.js";
import { boardPanel } from "../trading/board.js";
import { orderTicket, quoteTicket } from "../trading/order-tickets.js";
import { queuePanel } from "../trading/rfq-queue.js";
import { rfqTicket } from "../trading/rfq-ticket.js";
import { seriesPanel } from "../trading/series-panel.js";
import { voiceTicket } from "../trading/voice-ticket.js";
import { el } from "../ui/dom.js";
import { tabbedPanel } from "../ui/tabs.js";
import { may } from "../venue/connection.js";

const FOCUSABLE = "input, select, button";

/** The page, and the keys that move the focus about it. */
export function tradingPage() {
  const tickets =
    may("submit_rfq") &&
    tabbedPanel("Tickets", "tickets", [
      { title: "RFQ", node: rfqTicket(() => tickets.open("RFQ")) },
      { title: "Order", node: orderTicket(() => tickets.open("Order")) },
      { title: "Quote", node: quoteTicket() },
      { title: "Voice trade", node: voiceTicket() },
    ]);
  const [queue, board] = [queuePanel(), boardPanel()];
  const toTicket = (key, title) =>
    tickets && {
      key,
      does: `${title} ticket`,
      run: () => tickets.open(title).querySelector(FOCUSABLE).focus(),
    };
  return {
    node: el(
      "div.page.trading",
      {},
      el("div.column", {}, tickets && tickets.node, queue),
      el("div.column", {}, board.node, activityPanel()),
      seriesPanel(),
    ),
    keys: [
      toTicket("r", "RFQ"),
      toTicket("o", "Order"),
      toTicket("q", "Quote"),
      toTicket("v", "Voice trade"),
      may("accept_rfq") && {
        key: "a",
        does: "The first Accept button in the queue",
        run: () => queue.querySelector("button")?.focus(),
      },
      { key: "b", does: "The board, where the arrow keys choose a series", run: board.focus },
      { key: "/", does: "The board's filter", run: board.focusFilter },
    ].filter(Boolean),
  };
}
