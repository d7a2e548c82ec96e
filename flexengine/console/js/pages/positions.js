// Positions, and the notices and entries that change them.

import { ACCOUNT, direction } from "../trading/columns.js";
import { futureChoices } from "../trading/series-fields.js";
import { dialogButton } from "../ui/dialog.js";
import { el } from "../ui/dom.js";
import { selectField, wholeField } from "../ui/fields.js";
import { grouped, signed } from "../ui/format.js";
import { listPanel } from "../ui/list-panel.js";
import { NEW_ID } from "../ui/sending.js";
import { seriesName, terms } from "../ui/symbols.js";
import { isTrader, may } from "../venue/connection.js";
import { positions, traderChoices } from "../venue/lists.js";
import { positionLimitsPanel } from "./position-limits.js";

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

const samePosition = (one) => (other) =>
  one.account === other.account && one.symbol === other.symbol;

function notice(type, position) {
  const { account, symbol, quantity } = positions.get().find(samePosition(position)) ?? position;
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
    dialogButton(verb, () => notice(type, position), {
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

const isLongOption = ({ symbol, quantity }) => quantity > 0 && Boolean(terms(symbol).expiry);

const positionsPanel = () =>
  listPanel("Positions", {
    topics: ["positions"],
    rows: positions.get,
    words: (row) => `${row.account} ${row.symbol} ${seriesName(row.symbol)}`,
    key: (row) => JSON.stringify([row.account, row.symbol, isLongOption(row)]),
    empty: "No positions.",
    tools: may("set_futures_position") && dialogButton("Set futures position…", futuresPosition),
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

export const positionsPage = () =>
  el("div.page.halves", {}, positionsPanel(), positionLimitsPanel());
