// What became of RFQs: the trades that each got, and those that the venue cancelled.

import { inUserTerms } from "../contracts/direction.js";
import { productCode } from "../contracts/symbols.js";
import { time } from "../ui/format.js";
import { showLastAction } from "../ui/last-action.js";
import { connection, on } from "../venue/connection.js";
import { eventLog, readTrades, trades as recentTrades } from "../venue/logs.js";
import { resource } from "../venue/resource.js";
import { fillsOf, outcomeInWords } from "./fills.js";

const MOST_CANCELLED = 50;

const tradesByRfq = new Map();
const cancellations = eventLog("rfqs", MOST_CANCELLED);

/** An RFQ's fills that still stand, or null until they have been read. */
export function rfqFills(rfq) {
  if (!tradesByRfq.has(rfq.rfq)) {
    const trades = resource("rfq-fills", async () => (await readTrades(rfq.series)).trades, {
      gapMs: 300,
      initial: null,
    });
    trades.invalidate();
    tradesByRfq.set(rfq.rfq, { id: rfq.id, trades });
  }
  const trades = tradesByRfq.get(rfq.rfq).trades.get();
  return trades && fillsOf(rfq, trades);
}

/** Whether the account has traded in an RFQ's series since sending it, other than through it. */
export const hasTradedSince = ({ account, id, series, submitted_at: sent }) =>
  recentTrades
    .get()
    .filter((trade) => trade.series === series && Date.parse(trade.time) >= Date.parse(sent))
    .some(
      (trade) =>
        (trade.buyer === account && trade.buy_id !== id) ||
        (trade.seller === account && trade.sell_id !== id),
    );

export const forgetFills = (number) => tradesByRfq.delete(number);

/** RFQs that have ended since the page was opened, other than at their requesters' wish. */
export const cancelledRfqs = () =>
  cancellations.get().map((event) => ({ ...inUserTerms(event), state: "cancelled" }));

/** Says in the signal bar what a trader's limit got, whichever page is open. */
async function announceExecution(order) {
  const answer = await readTrades(order.series).catch(() => null);
  if (!answer) return;
  const fills = fillsOf(order, answer.trades);
  const outcome = fills.length ? outcomeInWords(inUserTerms(order), fills) : "Nothing traded.";
  showLastAction(`${time(order.time)} Your RFQ ${order.rfq}: ${outcome}`);
}

on("snapshot", () => tradesByRfq.forEach(({ trades }) => trades.invalidate()));
on("event", (event) => {
  const { type, account } = event;
  if (event.buy_id || event.sell_id) {
    for (const { id, trades } of tradesByRfq.values()) {
      if (id === event.buy_id || id === event.sell_id) trades.invalidate();
    }
  }
  if (type === "rfq_cancelled" && account && event.reason !== "requested") cancellations.add(event);
  if (type === "clearing_finished") {
    cancellations.keep((each) => productCode(each.series) !== event.product);
  }
  const isExecution = type === "order_accepted" && event.rfq && event.time_in_force !== "day";
  if (isExecution && account === connection.me.account) announceExecution(event);
});
