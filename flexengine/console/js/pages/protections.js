// A trader's own protections: market-maker protection, and cancel on disconnect.

import { dialogButton } from "../ui/dialog.js";
import { el, panel, setText } from "../ui/dom.js";
import { decimalField, wholeField } from "../ui/fields.js";
import { grouped } from "../ui/format.js";
import { listPanel } from "../ui/list-panel.js";
import { watch } from "../ui/redraw.js";
import { quickActions, sendButton } from "../ui/sending.js";
import { connection } from "../venue/connection.js";
import { accounts, products } from "../venue/lists.js";

const own = () => accounts.get().find((each) => each.account === connection.me.account);

const protections = () =>
  products.get().map(({ product, name }) => ({
    product,
    name,
    ...own().protections.find((each) => each.product === product),
  }));

function setting(row) {
  const options = { optional: true, span: 2 };
  const fields = [
    decimalField("window_seconds", "Window, seconds", options),
    wholeField("max_quantity", "Most contracts", options),
    decimalField("max_delta", "Most delta", options),
  ];
  for (const field of fields) field.set(row[field.name]);
  return {
    title: `Protect ${row.name} quotes`,
    text: "Your quotes are pulled once they trade this much within the window. No maximum turns it off.",
    fields,
    verb: "Set protection",
    command: (values) => ({ type: "set_protection", product: row.product, ...values }),
  };
}

function protectionPanel() {
  const actions = quickActions();
  const buttons = (row) => [
    row.tripped &&
      sendButton("Quote again", () =>
        actions.run({ type: "reset_protection", product: row.product }),
      ),
    dialogButton("Set…", () => setting(row), { "aria-label": `Set ${row.product} protection` }),
  ];
  const number = (title, field) => ({
    title,
    width: 8,
    kind: "number",
    text: (row) => grouped(row[field]),
  });
  return listPanel("Market-maker protection", {
    topics: ["accounts", "products"],
    rows: protections,
    key: (row) => JSON.stringify(row),
    note: "pulls your quotes when they trade too fast",
    above: actions.node,
    columns: [
      { title: "Product", kind: "strong", text: (row) => `${row.product} ${row.name}` },
      number("Window, seconds", "window_seconds"),
      number("Most contracts", "max_quantity"),
      number("Most delta", "max_delta"),
      {
        title: "State",
        width: 7.4,
        text: (row) =>
          row.tripped ? "Quotes pulled" : row.max_quantity || row.max_delta ? "On" : "Off",
        tone: (row) => row.tripped && "bad",
      },
      { title: "Actions", width: 10.2, kind: "actions", build: buttons },
    ],
  });
}

function disconnectPanel() {
  const actions = quickActions();
  const toggle = sendButton("", () =>
    actions.run({ type: "set_cancel_on_disconnect", enabled: !own().cancel_on_disconnect }),
  );
  const words = el("p.prose", { role: "status" });
  const node = panel("Cancel on disconnect", { tools: toggle }, actions.node, words);
  watch(node, ["accounts"], () => {
    const isOn = own().cancel_on_disconnect;
    setText(toggle, isOn ? "Turn off" : "Turn on");
    setText(
      words,
      isOn
        ? "On. Your orders are cancelled when your last connection ends, and this page counts as one."
        : "Off. Your orders stay in the book when you disconnect.",
    );
  });
  return node;
}

export const protectionsPage = () =>
  el("div.page.wide-left", {}, protectionPanel(), disconnectPanel());
