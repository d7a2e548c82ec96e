// Notices to exercise or abandon: giving one, listing them, and withdrawing one.

import { exerciseValue } from "../contracts/payoff.js";
import { seriesName, terms } from "../contracts/symbols.js";
import { suggestingSeriesField } from "../tickets/series-fields.js";
import { ACCOUNT, QUANTITY, SERIES } from "../trading/columns.js";
import { dialogButton } from "../ui/dialog.js";
import { selectField, wholeField } from "../ui/fields.js";
import { capitalised, dayAndMinute, grouped, spaced } from "../ui/format.js";
import { listPanel } from "../ui/list-panel.js";
import { NEW_ID } from "../ui/sending.js";
import { may } from "../venue/connection.js";
import { futureOf, notices, traderChoices } from "../venue/lists.js";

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

/** How far an option is in the money at its future's latest price, or null with no such price. */
export function moneyness(series) {
  const price = futureOf(terms(series).future)?.price;
  return price ? exerciseValue(series, price) : null;
}

function notice(type, { account, symbol, quantity }) {
  const { verb, effect } = NOTICES[type];
  const amount = moneyness(symbol);
  const standing = amount === "0" ? "not in the money" : `in the money by ${amount}`;
  return {
    title: `${verb} ${seriesName(symbol)}?`,
    text:
      `${account} holds ${grouped(quantity)}${amount ? `, ${standing}` : ""}. ${effect} ` +
      "Until its deadline, the notice can be withdrawn on the Expiries page.",
    fields: [wholeField("quantity", "Quantity")],
    verb,
    danger: true,
    command: (values) => ({ type, id: NEW_ID, account, series: symbol, ...values }),
  };
}

/** The notices that the venue would now take for a position: "exercise", "abandon" or both. */
export const allowedNotices = (position) =>
  Object.keys(NOTICES).filter((type) => position.quantity > 0 && position[`may_${type}`]);

/** `latest()` gives the position as it stands when a button is pressed. */
export const noticeButtons = (position, latest) =>
  allowedNotices(position).map((type) =>
    dialogButton(NOTICES[type].verb, () => notice(type, latest()), {
      "aria-label": `${NOTICES[type].verb} ${position.account}'s ${seriesName(position.symbol)}`,
    }),
  );

/** A row for each notice that can be withdrawn, and one for whatever else stands. */
const noticeRows = () =>
  notices.get().flatMap(({ account, series, notices: open, ...totals }) => {
    const rest = Object.keys(NOTICES).map((notice) => ({
      notice,
      quantity: open
        .filter((each) => each.notice === notice)
        .reduce((left, each) => left - each.quantity, totals[notice]),
    }));
    return [...open, ...rest]
      .filter((each) => each.quantity > 0)
      .map((each) => ({ ...each, account, series }));
  });

const withdrawal = ({ account, id, notice, series, until }) => ({
  title: `Withdraw the notice to ${notice}?`,
  text: `${account} can give another in ${seriesName(series)} until ${dayAndMinute(until)}.`,
  verb: "Withdraw notice",
  danger: true,
  command: () => ({ type: "cancel_notice", account, id }),
});

const REASONS = ["clerical_error", "unreconciled_trade", "communication_failure"];

const correction = () => ({
  title: "Correct an exercise",
  text: "Sets the total that an account exercises, between the deadline and the clearing run.",
  fields: [
    suggestingSeriesField(),
    selectField("account", "Account", { prompt: "Choose…", choices: traderChoices() }),
    wholeField("quantity", "Total to exercise"),
    selectField("reason", "Reason", {
      span: 6,
      choices: REASONS.map((value) => ({ value, label: capitalised(spaced(value)) })),
    }),
  ],
  verb: "Correct exercise",
  danger: true,
  command: (values) => ({ type: "correct_exercise", ...values }),
});

export const noticesPanel = () =>
  listPanel("Exercise notices", {
    topics: ["notices"],
    rows: noticeRows,
    key: (row) => JSON.stringify([row.account, row.series, row.notice, row.id]),
    empty: `No notice awaits a clearing run.${may("exercise") ? " Give one on the Positions page." : ""}`,
    tools: may("correct_exercise") && dialogButton("Correct exercise…", correction),
    columns: [
      { ...ACCOUNT, width: 5 },
      SERIES,
      { title: "Notice", width: 4.5, text: (row) => capitalised(row.notice) },
      QUANTITY,
      may("cancel_notice") && {
        title: "Actions",
        width: 5.5,
        kind: "actions",
        build: (row) =>
          Boolean(row.id) &&
          dialogButton("Withdraw", () => withdrawal(row), {
            "aria-label": `Withdraw ${row.account}'s notice to ${row.notice}`,
          }),
      },
    ],
  });
