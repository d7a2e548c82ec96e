// Voice reports that are unmatched or flagged.

import { inUserTerms } from "../contracts/direction.js";
import { capitalised, dateOf } from "../ui/format.js";
import { sendButton } from "../ui/sending.js";
import { table } from "../ui/table.js";
import { connection, isTrader, may, today } from "../venue/connection.js";
import { FLAGS } from "../venue/describe.js";
import { unmatchedReports } from "../venue/lists.js";
import { alerts } from "../venue/logs.js";
import { ACCOUNT, PRICE, QUANTITY, SERIES, TIME } from "./columns.js";

/** Reports that wait for the other side, and then today's flags. */
export function voiceReports() {
  const waiting = unmatchedReports.get().map((report) => ({
    ...report,
    key: JSON.stringify([report.account, report.id]),
    time: report.traded_at,
    status: `${capitalised(report.side)}, awaits ${report.counterparty}`,
  }));
  const flagged = alerts
    .get()
    .filter((event) => event.type === "report_flagged" && dateOf(event.time) === today())
    .map((event) => ({
      ...inUserTerms(event),
      key: event.seq,
      status: `Flagged ${FLAGS[event.flag]}`,
    }));
  return [...waiting, ...flagged];
}

function withdrawButton({ account, id, flag }, run) {
  const isOwn = !isTrader() || account === connection.me.account;
  if (flag || !isOwn) return null;
  return sendButton("Withdraw", () => run({ type: "cancel_report", account, id }), {
    "aria-label": `Withdraw ${account}'s report`,
  });
}

/** `run(command)` sends a command at once. */
export const voiceList = (run) =>
  table({
    label: "Unmatched and flagged voice reports",
    empty: "No voice report is unmatched or flagged.",
    key: (row) => row.key,
    columns: [
      TIME,
      ACCOUNT,
      SERIES,
      QUANTITY,
      PRICE,
      { title: "State", width: 9, text: (row) => row.status, tone: (row) => row.flag && "bad" },
      may("cancel_report") && {
        title: "Actions",
        width: 5.5,
        kind: "actions",
        build: (row) => withdrawButton(row, run),
      },
    ].filter(Boolean),
  });
