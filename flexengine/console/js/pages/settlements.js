// Futures prices: the settlement file, and clearing's entries by hand.

import { futureMonth } from "../contracts/symbols.js";
import { futureChoices, suggestingSeriesField } from "../tickets/series-fields.js";
import { dialogButton } from "../ui/dialog.js";
import { el } from "../ui/dom.js";
import { choiceField, dateField, decimalField, selectField, textField } from "../ui/fields.js";
import { day, padded } from "../ui/format.js";
import { listPanel } from "../ui/list-panel.js";
import { may } from "../venue/connection.js";
import { products } from "../venue/lists.js";
import { importPanel } from "./settlement-import.js";

const dated = () => dateField("date", "Date, if not today", { optional: true });

// Typed rather than chosen: a final price comes after its future has left the list.
const settlement = () => ({
  title: "Set a settlement price",
  text: "The price is in the product's own unit. Expiring options are exercised against it.",
  fields: [
    textField("future", "Future", { placeholder: `as in ${futureChoices()[0]?.value}` }),
    decimalField("price", "Price"),
    dated(),
    choiceField("final", "Kind", { "": "Daily", final: "Final" }),
  ],
  verb: "Set settlement",
  command: (values) => ({ type: "set_settlement", ...values, final: Boolean(values.final) }),
});

const futuresPrice = () => ({
  title: "Record a futures price",
  text: "A sale, bid or offer in a future. It may list new strikes tomorrow.",
  fields: [
    selectField("future", "Future", { choices: futureChoices() }),
    decimalField("price", "Price"),
  ],
  verb: "Record price",
  command: (values) => ({ type: "record_futures_price", ...values }),
});

const optionSettlement = () => ({
  title: "Set an option's settlement price",
  text: "It becomes the series' mark for that day, and helps to value the options around it.",
  fields: [suggestingSeriesField(), decimalField("price", "Price"), dated()],
  verb: "Set option price",
  command: (values) => ({ type: "set_option_settlement", ...values }),
});

const riskFactor = () => ({
  title: "Set a risk factor",
  text: "From 0 to 1, for puts too. It counts towards position limits from the next day.",
  fields: [suggestingSeriesField(), decimalField("factor", "Risk factor"), dated()],
  verb: "Set risk factor",
  command: (values) => ({ type: "set_risk_factor", ...values }),
});

const futures = () =>
  products
    .get()
    .flatMap(({ name, tick, futures }) => futures.map((each) => ({ ...each, name, tick })));

const futuresPanel = () =>
  listPanel("Futures", {
    topics: ["products"],
    rows: futures,
    words: (row) => `${row.future} ${row.name} ${futureMonth(row.future)}`,
    key: (row) => row.future,
    empty: "No future is trading.",
    tools: may("set_settlement") && [
      dialogButton("Set settlement…", settlement),
      dialogButton("Record price…", futuresPrice),
      dialogButton("Set option price…", optionSettlement),
      dialogButton("Set risk factor…", riskFactor),
    ],
    columns: [
      { title: "Future", width: 5.5, kind: "strong", text: (row) => row.future },
      { title: "Contract", text: (row) => `${row.name}, ${futureMonth(row.future)}` },
      { title: "Last day", width: 7.5, text: (row) => day(row.last_day) },
      {
        title: "Latest price",
        width: 6.5,
        kind: "number",
        text: (row) => padded(row.price, row.tick),
      },
      {
        title: "Settlement",
        width: 7,
        kind: "number strong",
        text: (row) => padded(row.settlement, row.tick),
      },
      {
        title: "Settled on",
        width: 7.5,
        kind: "muted",
        text: (row) => (row.settled_on ? day(row.settled_on) : "none yet"),
      },
    ],
  });

export const settlementsPage = () => el("div.page.wide-right", {}, importPanel(), futuresPanel());
