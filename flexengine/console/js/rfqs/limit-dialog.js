// Setting an RFQ's private limit. Nothing is sent until the requester has seen what it would get.

import { directionOf, inVenueTerms, instrumentName } from "../contracts/direction.js";
import { previewArea } from "../tickets/preview.js";
import { allOrNoneField } from "../tickets/ticket.js";
import { confirmCommand } from "../ui/dialog.js";
import { priceField } from "../ui/fields.js";
import { capitalised, grouped } from "../ui/format.js";
import { isTrader } from "../venue/connection.js";
import { priceText } from "../venue/lists.js";
import { instrumentOf } from "../venue/market.js";

/** Opens with `price` as the limit, which the requester may change. */
export function openLimitDialog(rfq, side, price) {
  const { account, id, series, quantity } = rfq;
  const isOpen = () => rfq.state === "accepted" && instrumentOf(series)?.phase === "open";
  const isBuy = side === "buy";
  const limit = priceField(
    "limit",
    `Private limit: the ${isBuy ? "most" : "least"} to ${isBuy ? "pay" : "take"}`,
  );
  const allOrNone = allOrNoneField();
  limit.set(priceText(series, price));
  allOrNone.set(rfq.all_or_none);

  const command = (values) =>
    inVenueTerms({ type: "execute_rfq", account, id, side, ...values }, directionOf(series));
  const preview = previewArea();
  const { form, dialog } = confirmCommand({
    title: `${capitalised(side)} ${grouped(quantity)} ${instrumentName(series)}${isTrader() ? "" : ` for ${account}`}`,
    text:
      "You trade at the responders' own prices, best first. They cannot see the limit, which " +
      "only decides how far you go.",
    fields: [limit, allOrNone],
    verb: isOpen() ? `${capitalised(side)} now` : "Set limit",
    above: preview.node,
    command,
  });
  const stop = preview.follow(form, {
    command,
    request: (values) => ({ series, side, quantity, limit: values.limit }),
    ready: () =>
      isOpen()
        ? "The series is open, so this trades at once."
        : "It trades when the interval ends, against the responses that stand then. They move with the future, so a limit with a little room is surer to fill.",
  });
  dialog.addEventListener("close", stop);
  limit.control.select();
}
