// The official's powers over the market: halts, closures, listing and the kill switch.

import { haltOrResume } from "../shell/halts.js";
import { productState } from "../shell/products.js";
import { standardSymbol, standardTerms } from "../tickets/series-fields.js";
import { dialogButton } from "../ui/dialog.js";
import { el } from "../ui/dom.js";
import { dateField, noteField } from "../ui/fields.js";
import { capitalised, minute } from "../ui/format.js";
import { listPanel } from "../ui/list-panel.js";
import { accounts, products } from "../venue/lists.js";

const closure = ({ product, name }) => ({
  title: `Close ${name} for a day?`,
  text: "An unscheduled closure. If the day is today, every order ends at once. It cannot be undone.",
  fields: [dateField("date", "Day to close")],
  verb: `Close ${product}`,
  danger: true,
  command: ({ date }) => ({ type: "close_day", product, date }),
});

const listing = () => ({
  title: "List a serial or a strike",
  text:
    "Lists a standard put and call. A flexible series with the same terms becomes standard, " +
    "and its RFQs and orders are cancelled.",
  fields: standardTerms(),
  verb: "List put and call",
  command: (values) => ({ type: "list_series", series: standardSymbol(values) }),
});

const delisting = () => ({
  title: "Delist a strike?",
  text: "Removes a standard put and call, and cancels their orders.",
  fields: standardTerms(),
  verb: "Delist put and call",
  danger: true,
  command: (values) => ({ type: "delist_series", series: standardSymbol(values) }),
});

const suspension = ({ account }) => ({
  title: `Suspend ${account}?`,
  text: "Its orders, quotes, RFQs and voice reports are cancelled now, and new ones are refused.",
  fields: [noteField()],
  verb: "Suspend account",
  danger: true,
  command: ({ note }) => ({ type: "suspend_account", account, note }),
});

const reinstatement = ({ account }) => ({
  title: `Reinstate ${account}?`,
  text: "It may trade again. What was cancelled stays cancelled.",
  verb: "Reinstate account",
  command: () => ({ type: "reinstate_account", account }),
});

const hours = (from, to) => (from ? `${minute(from)}–${minute(to)}` : "");

const productsPanel = () =>
  listPanel("Products", {
    topics: ["products", "clock"],
    rows: products.get,
    key: (row) => `${row.product} ${row.halted}`,
    empty: "No products.",
    tools: [dialogButton("List a serial or strike…", listing), dialogButton("Delist…", delisting)],
    columns: [
      { title: "Product", kind: "strong", text: (row) => `${row.product} ${row.name}` },
      { title: "Session", width: 7, text: (row) => hours(row.opens, row.closes) },
      { title: "RFQ window", width: 7, text: (row) => hours(row.window_opens, row.window_shuts) },
      {
        title: "State",
        width: 8,
        text: (row) => productState(row).text,
        tone: (row) => productState(row).tone,
      },
      {
        title: "Actions",
        width: 11.6,
        kind: "actions",
        build: (row) => [
          haltOrResume(row),
          dialogButton("Close a day…", () => closure(row), {
            "aria-label": `Close a day in ${row.product}`,
          }),
        ],
      },
    ],
  });

function standing({ suspended, protections }) {
  if (suspended) return "Suspended";
  const tripped = protections.filter((each) => each.tripped).map((each) => each.product);
  return tripped.length ? `${tripped.join(", ")} quotes pulled` : "Active";
}

function killSwitch(row) {
  if (row.role !== "trader") return null;
  const [verb, question] = row.suspended ? ["Reinstate", reinstatement] : ["Suspend", suspension];
  return dialogButton(verb, () => question(row), { "aria-label": `${verb} ${row.account}` });
}

const accountsPanel = () =>
  listPanel("Accounts", {
    topics: ["accounts"],
    rows: () => accounts.get().filter((row) => !row.removed),
    words: (row) => [row.account, row.role, row.member, standing(row), ...row.owners].join(" "),
    key: (row) => `${row.suspended} ${row.role} ${row.account}`,
    empty: "No accounts.",
    columns: [
      { title: "Account", kind: "strong name", text: (row) => row.account },
      { title: "Role", width: 5.5, text: (row) => capitalised(row.role) },
      {
        title: "Owners",
        kind: "name",
        text: (row) => (row.role === "trader" ? row.owners.join(", ") : ""),
      },
      { title: "Cleared by", kind: "name", text: (row) => row.member },
      {
        title: "State",
        width: 8.5,
        text: standing,
        tone: (row) => standing(row) !== "Active" && "bad",
      },
      { title: "Actions", width: 6.5, kind: "actions", build: killSwitch },
    ],
  });

export const controlPage = () => el("div.page.wider-left", {}, productsPanel(), accountsPanel());
