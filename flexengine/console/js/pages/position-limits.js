// Each owner's use of its position limits, and exemptions from them.

import { signTone } from "../trading/columns.js";
import { dialogButton } from "../ui/dialog.js";
import { selectField, textField, wholeField } from "../ui/fields.js";
import { grouped } from "../ui/format.js";
import { listPanel } from "../ui/list-panel.js";
import { may } from "../venue/connection.js";
import { positionLimits, productChoices } from "../venue/lists.js";

const NEAR_LIMIT = 0.8;

const exemption = () => ({
  title: "Grant an exemption",
  text: "Raises one owner's position limit in a product. A limit of 0 withdraws the exemption.",
  fields: [
    textField("owner", "Owner"),
    selectField("product", "Product", { choices: productChoices() }),
    wholeField("limit", "Limit"),
  ],
  verb: "Grant exemption",
  command: (values) => ({ type: "grant_exemption", ...values }),
});

const used = (row) => (row.limit ? Math.abs(Number(row.net)) / row.limit : 0);

function useInWords(row) {
  if (!row.limit) return "No limit";
  return `${(Math.floor(1000 * used(row)) / 10).toFixed(1)}%${row.breached ? " over the limit" : ""}`;
}

// Futures equivalents are cut to one place, as text, so that a column lines up.
const equivalents = (title, field) => ({
  title,
  width: 6.6,
  kind: "number",
  text: (row) =>
    grouped(`${row[field]}${row[field].includes(".") ? "" : ".0"}`.replace(/(\.\d)\d+/, "$1")),
});

export const positionLimitsPanel = () =>
  listPanel("Position limits", {
    topics: ["limits"],
    rows: () => positionLimits.get().toSorted((one, other) => used(other) - used(one)),
    words: (row) => `${row.owner} ${row.future}`,
    key: (row) => `${row.future} ${row.owner}`,
    empty: "No owner has a position or a working order.",
    tools: may("grant_exemption") && dialogButton("Grant exemption…", exemption),
    note: "in futures equivalents",
    columns: [
      { title: "Owner", kind: "name", text: (row) => row.owner },
      { title: "Future", width: 5, text: (row) => row.future },
      { ...equivalents("Net", "net"), kind: "number strong", tone: (row) => signTone(row.net) },
      equivalents("Working long", "working_long"),
      equivalents("Working short", "working_short"),
      { title: "Limit", width: 4.6, kind: "number", text: (row) => grouped(row.limit) },
      {
        title: "Used",
        width: 9,
        kind: "meter",
        text: useInWords,
        bar: used,
        tone: (row) => (row.breached ? "bad strong" : used(row) >= NEAR_LIMIT && "interval"),
      },
    ],
  });
