// Voice trades: an official records both sides, and a trader reports its own.

import { inVenueTerms } from "../contracts/direction.js";
import { choiceField, priceField, textField, wholeField } from "../ui/fields.js";
import { NEW_ID } from "../ui/sending.js";
import { may, today } from "../venue/connection.js";
import { SIDES } from "./order-tickets.js";
import { seriesField } from "./series-fields.js";
import { accountField, ticket } from "./ticket.js";

// The venue reads a time with no offset as Chicago's.
function tradedAt(text) {
  const match = /^([01]?\d|2[0-3]):([0-5]\d)(:[0-5]\d)?$/.exec(text.trim());
  if (!match) throw new Error("Write a Chicago time today, such as 09:41 or 09:41:30");
  return `${today()}T${match[1].padStart(2, "0")}:${match[2]}${match[3] ?? ":00"}`;
}

export function voiceTicket() {
  const records = may("record_trade");
  const parties = records
    ? [accountField("buyer", "Buyer"), accountField("seller", "Seller")]
    : [choiceField("side", "Side", SIDES), textField("counterparty", "Counterparty")];
  return ticket({
    label: "Voice trade ticket",
    verb: records ? "Record trade" : "Report trade",
    hint: records
      ? "A trade agreed by voice. It counts as soon as it is recorded."
      : "A trade agreed by voice. It counts when the counterparty's report agrees.",
    fields: [
      seriesField(),
      parties,
      wholeField("quantity", "Quantity"),
      priceField("price", "Price"),
      textField("traded_at", "Traded at", { optional: true, placeholder: "now", read: tradedAt }),
    ],
    clears: ["quantity", "price", "traded_at"],
    request: (values) => values,
    command: (values) =>
      inVenueTerms({
        type: records ? "record_trade" : "report_trade",
        id: NEW_ID,
        ...values,
      }),
  }).node;
}
