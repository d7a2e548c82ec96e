// A form that sends one command, and puts each refusal beside the field at fault.

import { connection } from "../venue/connection.js";
import { el, fill, setAttribute, setText } from "./dom.js";
import { fieldRows } from "./fields.js";
import { problemText } from "./problems.js";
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
    return named[isTerm ? (TERM_AT_FAULT[reason] ?? "strike") : field];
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
    for (const field of fields) {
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
 * `command(values)` makes the command, and `onDone(events)` hears that the venue took it.
 * `above` goes over the button, and `beside` next to it.
 */
export function commandForm({ label, fields, verb, danger, command, onDone, above, beside }) {
  const set = fieldSet(fields);
  const send = sender();
  const submit = sendButton(verb, null, { class: danger ? "danger" : "primary" });
  const node = el(
    "form",
    { "aria-label": label, novalidate: true, onsubmit, oninput: () => set.mark([]) },
    set.rows,
    el("div.form-end", {}, above, set.footer, el("div.buttons", {}, beside, submit)),
  );

  async function onsubmit(event) {
    event.preventDefault();
    if (node.ariaBusy === "true" || !connection.online) return;
    const { values, problems } = set.read();
    const answer = problems.length ? { problems } : await whileBusy(() => send(command(values)));
    const atFault = set.mark(answer.problems ?? []);
    if (node.contains(document.activeElement)) atFault?.focus();
    if (answer.events) onDone(answer.events);
    else node.dispatchEvent(new Event("refused"));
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

  return { node, ...set };
}
