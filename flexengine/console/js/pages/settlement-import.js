// Importing a settlement file: the venue previews it first, and nothing changes until it is applied.

import { compare, divide, multiply, subtract } from "../contracts/decimal.js";
import { el, fill, panel } from "../ui/dom.js";
import { dateField, fileField, selectField, textField } from "../ui/fields.js";
import { fieldSet } from "../ui/form.js";
import { counted, day, listed, padded, sentence, signed } from "../ui/format.js";
import { problemsOf } from "../ui/problems.js";
import { safeguardQuestion } from "../ui/safeguard.js";
import { sendButton } from "../ui/sending.js";
import { table } from "../ui/table.js";
import { newId, post, withRetries } from "../venue/http.js";
import { priceText } from "../venue/lists.js";

const DATE_ORDERS = [
  { value: "mdy", label: "Month first" },
  { value: "dmy", label: "Day first" },
];

function summary(answer) {
  const taken = listed(
    [
      counted(answer.settlements.length, "settlement"),
      answer.options && counted(answer.options, "option"),
      answer.option_prices && counted(answer.option_prices, "option price"),
      answer.risk_factors && counted(answer.risk_factors, "risk factor"),
    ].filter(Boolean),
  );
  const skipped = answer.skipped.map(
    ({ reason, count, first_row }) =>
      `Skipped ${counted(count, "row")}, from row ${first_row}: ${reason}`,
  );
  return [
    el("strong", {}, answer.applied ? "Imported:" : "Preview:"),
    ` ${taken}${answer.applied ? "." : ". Nothing has changed yet."}`,
    el(
      "ul",
      {},
      [`Layout: ${answer.layout}`, ...skipped, ...answer.notes].map((line) =>
        el("li", {}, sentence(line)),
      ),
    ),
  ];
}

function change({ price, previous }) {
  if (!previous) return "";
  const percent = divide(multiply(subtract(price, previous), 100), previous, 1);
  return `${signed(padded(percent, "0.1"))}%`;
}

function remarks(row) {
  const corrects = row.previous_date === row.date && compare(row.previous, row.price) !== 0;
  return [row.final && "Final", corrects && "Corrects"].filter(Boolean).join(", ");
}

const previewTable = () =>
  table({
    label: "Settlements in the file",
    key: (row) => `${row.future} ${row.date}`,
    empty: "Choose a file to see what it holds.",
    columns: [
      { title: "Row", width: 4, kind: "muted", text: (row) => row.row },
      { title: "Future", kind: "strong", text: (row) => row.future },
      { title: "Date", text: (row) => day(row.date) },
      {
        title: "Old price",
        hint: "The settlement that this row replaces, or else the latest before it",
        kind: "number muted",
        text: (row) => priceText(row.future, row.previous),
      },
      {
        title: "New price",
        kind: "number strong",
        text: (row) => priceText(row.future, row.price),
      },
      { title: "Change", kind: "number", text: change },
      { title: "Note", width: 5, text: remarks },
    ],
  });

export function importPanel() {
  const optional = { optional: true, span: 2 };
  const set = fieldSet([
    fileField("file", "Settlement file: CME's daily file, or a CSV or xlsx table", { span: 6 }),
    textField("contract", "Contract, if the file has none", {
      ...optional,
      placeholder: "as in LEG27",
    }),
    dateField("date", "Day to take, or to assume", optional),
    selectField("date_order", "Order of dates", {
      ...optional,
      prompt: "Work it out",
      choices: DATE_ORDERS,
    }),
  ]);
  const outcome = el("div.outcome", { role: "status" });
  const apply = sendButton("Apply import", null, { class: "primary", hidden: true });
  const question = safeguardQuestion();
  const rows = previewTable();
  // What Apply sends: the very bytes that were previewed, under one request id.
  let previewed = null;
  let latest = 0;

  function show(answer, problems = []) {
    set.mark(
      problems.map((problem) =>
        problem.field in set.named ? problem : { ...problem, field: "file" },
      ),
    );
    outcome.dataset.kind = answer?.applied ? "done" : "forecast";
    fill(outcome, answer && summary(answer)).hidden = !answer;
    apply.hidden = !previewed || Boolean(answer?.question);
    if (previewed && answer?.question) question.ask({ message: answer.question }, () => send(true));
    else question.dismiss();
    rows.show(answer?.settlements ?? []);
  }

  async function preview() {
    const asked = ++latest;
    const { values, problems } = set.read();
    const { file, ...parameters } = values;
    previewed = null;
    show(null);
    if (problems.length) return;
    parameters.filename = file.name;
    const content = await file.arrayBuffer().catch(() => null);
    if (!content)
      return show(null, [{ message: "the file has changed or moved; choose it again" }]);
    try {
      const bytes = new Blob([content]);
      const answer = await post("imports", bytes, { ...parameters, dry_run: true });
      if (asked !== latest) return;
      previewed = { bytes, parameters: { ...parameters, request_id: newId() } };
      show(answer);
    } catch (error) {
      if (asked === latest) show(null, problemsOf(error));
    }
  }

  function onsubmit(event) {
    event.preventDefault();
    if (!apply.hidden) send();
  }

  async function send(confirm) {
    if (!previewed || form.ariaBusy === "true") return;
    const { bytes, parameters } = previewed;
    form.ariaBusy = true;
    try {
      const answer = await withRetries(() => post("imports", bytes, { ...parameters, confirm }));
      previewed = null;
      set.named.file.set("");
      show(answer);
      set.named.file.focus();
    } catch (error) {
      show(null, problemsOf(error));
    }
    form.ariaBusy = false;
  }

  // Enter in a text field previews; only the button applies.
  const onkeydown = (event) => {
    if (event.key !== "Enter" || !event.target.matches("input:not([type=file])")) return;
    event.preventDefault();
    preview();
  };
  // Choosing the same file again, once it has been put right, must count as a change.
  set.named.file.control.addEventListener("click", () => set.named.file.set(""));
  const handlers = { onchange: preview, oncancel: preview, onsubmit, onkeydown };
  const form = el(
    "form",
    { novalidate: true, ...handlers },
    set.rows,
    outcome,
    question.node,
    el("div.buttons", {}, apply),
  );
  show(null);
  return panel("Import settlements", {}, form, rows.node);
}
