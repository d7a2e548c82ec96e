// A day's reports, on screen and as files.

import { button, el, fill, panel } from "../ui/dom.js";
import { dateField, selectField } from "../ui/fields.js";
import { problemText, problemsOf } from "../ui/problems.js";
import { watch } from "../ui/redraw.js";
import { today } from "../venue/connection.js";
import { get, getFile } from "../venue/http.js";
import { reportTable } from "./report-table.js";

function save(blob, name) {
  const href = URL.createObjectURL(blob);
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function reportsPage() {
  const [report, date] = [selectField("report", "Report"), dateField("date", "Day")];
  const problem = el("p.problem", { role: "alert", hidden: true });
  const sheet = el("div.sheet");
  const chosenDay = () => date.text() || today();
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
    if (!report.text()) {
      const { reports } = await get("reports");
      report.offer(reports.map(({ name, title }) => ({ value: name, label: title })));
      date.set(today());
    }
    const answer = await get(`reports/${report.text()}`, { date: chosenDay() });
    if (asked === latest) fill(sheet, reportTable(answer));
  });

  const download = (format) =>
    showingProblems(async () => {
      const [name, day] = [report.text(), chosenDay()];
      save(await getFile(`reports/${name}`, { date: day, format }), `${name}-${day}.${format}`);
    });

  const choices = el("div.inline-fields", { onchange: show }, report.node, date.node);
  const tools = [
    choices,
    button("Refresh", show),
    button("Download CSV", download("csv"), { class: "primary" }),
    button("Download JSON", download("json")),
  ];
  const node = panel("Reports", { tools }, problem, sheet);
  watch(node, ["tabs"], show);
  return el("div.page", {}, node);
}
