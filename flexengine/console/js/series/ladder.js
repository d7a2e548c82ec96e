// The depth ladder. Bids and offers stand side by side, because in an interval they may cross.

import { openLimitDialog } from "../rfqs/limit-dialog.js";
import { rfqsInInterval, takesLimit } from "../rfqs/responses.js";
import { draftOrder, requester, selected } from "../trading/selection.js";
import { el } from "../ui/dom.js";
import { grouped } from "../ui/format.js";
import { table } from "../ui/table.js";
import { isTrader, may } from "../venue/connection.js";
import { orders, priceText } from "../venue/lists.js";

/** The sides and prices at which a trader has something in this book. */
function ownLevels(series) {
  const own = isTrader() ? orders.get().filter((order) => order.series === series) : [];
  return new Set(own.map(({ side, price }) => `${side} ${priceText(series, price)}`));
}

export function ladder() {
  const size = (side, title) => ({
    title,
    kind: `number depth ${side}`,
    text: (row) => grouped(row[side]?.[1]),
    bar: (row) => row[side]?.[1] / row.largest,
  });
  const price = (side, title, tone) => ({
    title,
    kind: `number strong price ${tone}`,
    text: (row) => priceText(row.series, row[side]?.[0]),
    tone: (row) => row.own.has(`${tone} ${priceText(row.series, row[side]?.[0])}`) && "own",
  });
  const list = table({
    label: "Depth",
    key: (row) => row.level,
    empty: "No bids or offers.",
    columns: [
      size("bid", "Size"),
      price("bid", "Bid", "buy"),
      price("ask", "Offer", "sell"),
      size("ask", "Size"),
    ],
  });

  function onclick({ target }) {
    if (!target.matches("td.price") || !target.textContent) return;
    const [side, price] = [target.matches(".buy") ? "sell" : "buy", target.textContent];
    // No order can trade in an interval, but a requester's RFQ can take this price at its end.
    const rfq = rfqsInInterval(requester(), selected(), side).find(takesLimit);
    if (rfq) openLimitDialog(rfq, side, price);
    else draftOrder({ side, price });
  }

  return {
    node: may("place_order")
      ? el("div.ladder.live", { onclick }, list.node)
      : el("div.ladder", {}, list.node),
    show({ series, bids, asks }) {
      const largest = [...bids, ...asks].reduce((most, level) => Math.max(most, level[1]), 0);
      const own = ownLevels(series);
      const length = Math.max(bids.length, asks.length);
      const row = (_, level) => ({
        series,
        level,
        largest,
        own,
        bid: bids[level],
        ask: asks[level],
      });
      list.show(Array.from({ length }, row));
    },
  };
}
