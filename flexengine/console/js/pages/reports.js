// A day's reports, on screen and as files.

import { button, el, fill, panel } from "../ui/dom.js";
import { faultText, faultsOf } from "../ui/faults.js";
import { dateField, selectField } from "../ui/fields.js";
import { watch } from "../ui/frames.js";
import { get, getFile } from "../venue/http.js";
import { today } from "../venue/session.js";
import { reportTable } from "./report-table.js";

function save(blob, name) {
  const href = URL.createObjectURL(blob);
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function reportsPage() {
  const [report, date] = [selectField("report", "Report"), dateField("date", "Day")];
  const fault = el("p.fault", { role: "alert", hidden: true });
  const sheet = el("div.sheet");
  const chosenDay = () => date.text() || today();
  let latest = 0;

  const showingFaults = (work) => async () => {
    fault.hidden = true;
    try {
      await work();
    } catch (error) {
      fill(fault, faultsOf(error).map(faultText)).hidden = false;
    }
  };

  const show = showingFaults(async () => {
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
    showingFaults(async () => {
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
  const node = panel("Reports", { tools }, fault, sheet);
  watch(node, ["tabs"], show);
  return el("div.page", {}, node);
}
