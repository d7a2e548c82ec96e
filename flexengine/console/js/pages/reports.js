// A day's reports, on screen and as files.

import { button, el, fill, panel } from "../ui/dom.js";
import { faultText, faultsOf } from "../ui/faults.js";
import { dateField, selectField } from "../ui/fields.js";
import { capitalised, spaced, time } from "../ui/format.js";
import { watch } from "../ui/frames.js";
import { table } from "../ui/table.js";
import { get, getFile } from "../venue/http.js";
import { today } from "../venue/session.js";

const WIDTHS = { series: 16, symbol: 16 };
const isNumber = (value) => /^-?[\d.]+$/.test(value ?? "0");
const NAMES = /account|buyer|seller|owner|member|official|note|id$/;

function written(name, value) {
  if (typeof value === "boolean") return value ? "yes" : "no";
  return name === "time" && value ? time(value) : value;
}

function reportTable({ title, columns, rows }) {
  const column = (name) => ({
    title: capitalised(spaced(name)),
    width: WIDTHS[name],
    kind:
      rows.length && !NAMES.test(name) && rows.every((row) => isNumber(row[name])) ? "number" : "",
    text: ({ row }) => written(name, row[name]),
  });
  const list = table({
    label: title,
    columns: columns.map(column),
    key: ({ index }) => index,
    empty: "Nothing to report for this day.",
  });
  list.show(rows.map((row, index) => ({ row, index })));
  return list.node;
}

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
