// A form that sends one command, and puts each refusal beside the field at fault.

import { connection } from "../venue/connection.js";
import { el, fill, setAttribute, setText } from "./dom.js";
import { fieldRows } from "./fields.js";
import { problemText } from "./problems.js";
import { safeguardQuestion } from "./safeguard.js";
import { sendButton, sender } from "./sending.js";

// Where a form asks for a series term by term, a refusal's reason says which term it is about.
const TERM_AT_FAULT = {
  unknown_underlying: "future",
  flex_not_permitted: "future",
  invalid_expiry: "expiry",
  new_series_on_last_day: "expiry",
  invalid_strike: "strike",
};

/** Fields and their problems. `footer` is where a problem that belongs to no field appears. */
export function fieldSet(entries) {
  const fields = entries.flat().filter(Boolean);
  const named = Object.fromEntries(fields.map((field) => [field.name, field]));
  const footer = el("p.problem", { role: "alert", hidden: true });

  function fieldFor({ field, reason }) {
    const isTerm = field === "series" && !named.series;
    const found = named[isTerm ? (TERM_AT_FAULT[reason] ?? "strike") : field];
    return found?.node.hidden ? undefined : found;
  }

  /** Shows these problems in place of any before, and returns the first field at fault. */
  function mark(problems) {
    for (const field of [...fields, undefined]) {
      const own = problems.filter((problem) => fieldFor(problem) === field);
      const line = field?.error ?? footer;
      fill(
        line,
        own.map((problem) => el("span", {}, problemText(problem))),
      ).hidden = !own.length;
      if (field) setAttribute(field.control, "aria-invalid", own.length > 0 && "true");
    }
    return problems.map(fieldFor).find(Boolean);
  }

  function read() {
    const [values, problems] = [{}, []];
    for (const field of fields.filter((each) => !each.node.hidden)) {
      try {
        values[field.name] = field.value();
      } catch ({ message }) {
        problems.push({ field: field.name, message });
      }
    }
    return { values, problems };
  }

  return { named, rows: fieldRows(fields), footer, mark, read };
}

/**
 * `command(values)` makes the command, and `onDone(events, values)` hears that the venue took it.
 * `above` goes over the button, and `beside` next to it.
 */
export function commandForm({ label, fields, verb, danger, command, onDone, above, beside }) {
  const set = fieldSet(fields);
  const send = sender();
  const submit = sendButton(verb, null, { class: danger ? "danger" : "primary" });
  const question = safeguardQuestion();
  const node = el(
    "form",
    { "aria-label": label, novalidate: true, onsubmit, oninput: () => mark([]) },
    set.rows,
    el("div.form-end", {}, above, question.node, set.footer, el("div.buttons", {}, beside, submit)),
  );

  function mark(problems) {
    question.dismiss();
    return set.mark(problems);
  }

  function onsubmit(event) {
    event.preventDefault();
    const { values, problems } = set.read();
    if (problems.length) refuse(problems);
    else attempt(command(values), values);
  }

  async function attempt(made, values) {
    if (node.ariaBusy === "true" || !connection.online) return;
    const { events, problems } = await whileBusy(() => send(made));
    if (events) {
      mark([]);
      return onDone(events, values);
    }
    if (problems[0].reason !== "needs_confirmation") return refuse(problems);
    refuse([]);
    question.ask(problems[0], () => attempt({ ...made, confirm: true }, values));
  }

  function refuse(problems) {
    const atFault = mark(problems);
    if (node.contains(document.activeElement)) atFault?.focus();
    node.dispatchEvent(new CustomEvent("refused", { detail: problems }));
  }

  async function whileBusy(work) {
    node.ariaBusy = true;
    setText(submit, "Sending…");
    try {
      return await work();
    } finally {
      node.ariaBusy = false;
      setText(submit, verb);
    }
  }

  return { node, ...set, mark };
}
