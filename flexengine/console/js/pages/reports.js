// A day's reports, on screen and as files.

import { sum } from "../contracts/decimal.js";
import { accountField } from "../tickets/ticket.js";
import { button, el, fill, panel, setText } from "../ui/dom.js";
import { checkField, dateField, selectField } from "../ui/fields.js";
import { dollars } from "../ui/format.js";
import { problemText, problemsOf } from "../ui/problems.js";
import { watch } from "../ui/redraw.js";
import { connection, isTrader, today } from "../venue/connection.js";
import { get, getFile } from "../venue/http.js";
import { reportTable } from "./report-table.js";

function save(blob, name) {
  const href = URL.createObjectURL(blob);
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function reportsPage() {
  const [report, date] = [selectField("report", "Report"), dateField("date", "Day")];
  const since = dateField("since", "From", { optional: true });
  const account = accountField("account", "Account", { prompt: "All", optional: true });
  const ownRows = isTrader() && checkField("own", "Only mine");
  const total = el("footer.strong", { hidden: true });
  const problem = el("p.problem", { role: "alert", hidden: true });
  const sheet = el("div.sheet");
  const chosenDay = () => date.text() || today();
  const parameters = () => ({
    date: chosenDay(),
    since: report.text() === "statement" ? since.text() : null,
    account: ownRows ? ownRows.value() && connection.me.account : account.text(),
  });
  let latest = 0;

  const showingProblems = (work) => async () => {
    problem.hidden = true;
    try {
      await work();
    } catch (error) {
      fill(problem, problemsOf(error).map(problemText)).hidden = false;
    }
  };

  const show = showingProblems(async () => {
    const asked = ++latest;
    fill(sheet);
    total.hidden = true;
    if (!report.text()) {
      const { reports } = await get("reports");
      report.offer(reports.map(({ name, title }) => ({ value: name, label: title })));
      date.set(today());
    }
    since.node.hidden = report.text() !== "statement";
    date.relabel(since.node.hidden ? "Day" : "To");
    const answer = await get(`reports/${report.text()}`, parameters());
    if (asked !== latest) return;
    fill(sheet, reportTable(answer));
    const profits = answer.rows.map((row) => row.profit).filter(Boolean);
    setText(total, `Total profit: ${dollars(sum(profits))}`);
    total.hidden = !profits.length;
  });

  const download = (format) =>
    showingProblems(async () => {
      const [name, day] = [report.text(), chosenDay()];
      save(
        await getFile(`reports/${name}`, { ...parameters(), format }),
        `${name}-${day}.${format}`,
      );
    });

  const choices = el(
    "div.inline-fields",
    { onchange: show },
    report.node,
    since.node,
    date.node,
    (ownRows || account).node,
  );
  const tools = [
    choices,
    button("Refresh", show),
    button("Download CSV", download("csv"), { class: "primary" }),
    button("Download xlsx", download("xlsx")),
    button("Download JSON", download("json")),
  ];
  const node = panel("Reports", { tools }, problem, sheet, total);
  watch(node, ["tabs"], show);
  return el("div.page", {}, node);
}
