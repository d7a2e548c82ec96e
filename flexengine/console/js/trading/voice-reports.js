// Voice reports that are unmatched or flagged.

import { capitalised, dateOf } from "../ui/format.js";
import { table } from "../ui/table.js";
import { today } from "../venue/connection.js";
import { FLAGS } from "../venue/describe.js";
import { reports } from "../venue/lists.js";
import { alerts } from "../venue/logs.js";
import { ACCOUNT, PRICE, QUANTITY, SERIES, TIME } from "./columns.js";

/** Reports that wait for the other side, and then today's flags. */
export function voiceReports() {
  const waiting = reports.get().map((report) => ({
    ...report,
    key: JSON.stringify([report.account, report.id]),
    time: report.traded_at,
    status: `${capitalised(report.side)}, awaits ${report.counterparty}`,
  }));
  const flagged = alerts
    .get()
    .filter((event) => event.type === "report_flagged" && dateOf(event.time) === today())
    .map((event) => ({ ...event, key: event.seq, status: `Flagged ${FLAGS[event.flag]}` }));
  return [...waiting, ...flagged];
}

export const voiceList = () =>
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
      { title: "State", width: 12, text: (row) => row.status, tone: (row) => row.flag && "bad" },
    ],
  });
