// Positions and the use of position limits, with the actions that bear on them.

import { ACCOUNT } from "../trading/orders.js";
import { futureChoices } from "../trading/terms.js";
import { askButton } from "../ui/dialog.js";
import { el } from "../ui/dom.js";
import { selectField, textField, wholeField } from "../ui/fields.js";
import { grouped, seriesName, signed, terms } from "../ui/format.js";
import { listPanel } from "../ui/list-panel.js";
import { NEW_ID } from "../ui/sending.js";
import { limits, positions, productChoices, traderChoices } from "../venue/lists.js";
import { isTrader, may } from "../venue/session.js";

const NEAR_LIMIT = 0.8;
const NOTICES = {
  exercise: {
    verb: "Exercise",
    effect: "They become futures at the strike in the next clearing run.",
  },
  abandon: {
    verb: "Abandon",
    effect: "They are left out of automatic exercise, even if in the money.",
  },
};

const sameHolding = (one) => (other) =>
  one.account === other.account && one.symbol === other.symbol;

function notice(type, position) {
  const { account, symbol, quantity } = positions.get().find(sameHolding(position)) ?? position;
  const { verb, effect } = NOTICES[type];
  return {
    title: `${verb} ${seriesName(symbol)}?`,
    text: `${account} holds ${grouped(quantity)}. ${effect} A notice cannot be withdrawn.`,
    fields: [wholeField("quantity", "Quantity")],
    verb,
    danger: true,
    command: (values) => ({ type, id: NEW_ID, account, series: symbol, ...values }),
  };
}

const noticeButtons = (position) =>
  Object.entries(NOTICES).map(([type, { verb }]) =>
    askButton(verb, () => notice(type, position), {
      "aria-label": `${verb} ${position.account}'s ${seriesName(position.symbol)}`,
    }),
  );

const futuresPosition = () => ({
  title: "Set a futures position",
  text: "The account's whole position in the future, negative if short. It counts towards limits.",
  fields: [
    selectField("account", "Account", { prompt: "Choose…", choices: traderChoices() }),
    selectField("future", "Future", { choices: futureChoices() }),
    wholeField("quantity", "Position"),
  ],
  verb: "Set position",
  command: (values) => ({ type: "set_futures_position", ...values }),
});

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

const isLongOption = ({ symbol, quantity }) => quantity > 0 && Boolean(terms(symbol).expiry);
const direction = (quantity) => (Number(quantity) < 0 ? "sell" : "buy");

const positionsPanel = () =>
  listPanel("Positions", {
    topics: ["positions"],
    rows: positions.get,
    words: (row) => `${row.account} ${row.symbol} ${seriesName(row.symbol)}`,
    key: (row) => JSON.stringify([row.account, row.symbol, isLongOption(row)]),
    empty: "No positions.",
    tools: may("set_futures_position") && askButton("Set futures position…", futuresPosition),
    columns: [
      !isTrader() && { ...ACCOUNT, width: 9 },
      { title: "Series or future", text: (row) => seriesName(row.symbol) },
      {
        title: "Position",
        width: 6,
        kind: "number strong",
        text: (row) => signed(row.quantity),
        tone: (row) => direction(row.quantity),
      },
      may("exercise") && {
        title: "Actions",
        width: 12,
        kind: "actions",
        build: (row) => isLongOption(row) && noticeButtons(row),
      },
    ],
  });

const used = (row) => (row.limit ? Math.abs(Number(row.net)) / row.limit : 0);

function useInWords(row) {
  if (!row.limit) return "No limit";
  return `${Math.floor(100 * used(row))}%${row.breached ? " over the limit" : ""}`;
}

// Futures equivalents are cut to one place, as text, so that a column lines up.
const equivalents = (title, field) => ({
  title,
  width: 6.6,
  kind: "number",
  text: (row) =>
    grouped(`${row[field]}${row[field].includes(".") ? "" : ".0"}`.replace(/(\.\d)\d+/, "$1")),
});

const limitsPanel = () =>
  listPanel("Position limits", {
    topics: ["limits"],
    rows: () => limits.get().toSorted((one, other) => used(other) - used(one)),
    words: (row) => `${row.owner} ${row.future}`,
    key: (row) => `${row.future} ${row.owner}`,
    empty: "No owner has a position or a working order.",
    tools: may("grant_exemption") && askButton("Grant exemption…", exemption),
    note: "in futures equivalents",
    columns: [
      { title: "Owner", text: (row) => row.owner },
      { title: "Future", width: 5, text: (row) => row.future },
      { ...equivalents("Net", "net"), kind: "number strong", tone: (row) => direction(row.net) },
      equivalents("Working long", "working_long"),
      equivalents("Working short", "working_short"),
      { title: "Limit", width: 4.6, kind: "number", text: (row) => grouped(row.limit) },
      {
        title: "Used",
        width: 11,
        kind: "meter",
        text: useInWords,
        bar: used,
        tone: (row) => (row.breached ? "bad strong" : used(row) >= NEAR_LIMIT && "interval"),
      },
    ],
  });

export const positionsPage = () => el("div.page.halves", {}, positionsPanel(), limitsPanel());
