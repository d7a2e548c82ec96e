// A form that sends one command, and puts each refusal beside the field at fault.

import { session } from "../venue/session.js";
import { el, fill, setAttribute, setText } from "./dom.js";
import { faultText } from "./faults.js";
import { fieldRows } from "./fields.js";
import { sendButton, sender } from "./sending.js";

// Where a form asks for a series term by term, a refusal's reason says which term it is about.
const TERM_AT_FAULT = {
  unknown_underlying: "future",
  flex_not_permitted: "future",
  invalid_expiry: "expiry",
  new_series_on_last_day: "expiry",
  invalid_strike: "strike",
};

/** Fields and their faults. `footer` is where a fault that belongs to no field appears. */
export function fieldSet(entries) {
  const fields = entries.flat().filter(Boolean);
  const named = Object.fromEntries(fields.map((field) => [field.name, field]));
  const footer = el("p.fault", { role: "alert", hidden: true });

  function fieldFor({ field, reason }) {
    const isTerm = field === "series" && !named.series;
    return named[isTerm ? (TERM_AT_FAULT[reason] ?? "strike") : field];
  }

  /** Shows these faults in place of any before, and returns the first field at fault. */
  function mark(faults) {
    for (const field of [...fields, undefined]) {
      const own = faults.filter((fault) => fieldFor(fault) === field);
      const line = field?.error ?? footer;
      fill(
        line,
        own.map((fault) => el("span", {}, faultText(fault))),
      ).hidden = !own.length;
      if (field) setAttribute(field.control, "aria-invalid", own.length > 0 && "true");
    }
    return faults.map(fieldFor).find(Boolean);
  }

  function read() {
    const [values, faults] = [{}, []];
    for (const field of fields) {
      try {
        values[field.name] = field.value();
      } catch ({ message }) {
        faults.push({ field: field.name, message });
      }
    }
    return { values, faults };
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
    if (node.ariaBusy === "true" || !session.online) return;
    const { values, faults } = set.read();
    const answer = faults.length ? { faults } : await whileBusy(() => send(command(values)));
    const atFault = set.mark(answer.faults ?? []);
    if (node.contains(document.activeElement)) atFault?.focus();
    if (answer.events) onDone(answer.events);
    else node.dispatchEvent(new Event("faulted"));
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
