// Form fields. Each has a label, a place for its own error, and the name that a command gives it.

import { el, fill, setAttribute, setText, uniqueId } from "./dom.js";

/** `span` is the field's share of a row of six. `read` may throw an Error for the user. */
export function field(name, label, control, { span = 3, optional = false, read = (text) => text }) {
  const error = el("p.field-error", { id: uniqueId(), role: "alert", hidden: true });
  control.id = uniqueId();
  control.setAttribute("aria-describedby", error.id);
  setAttribute(control, "aria-required", String(!optional));
  const node = el(`div.field.span-${span}`, {}, el("label", { for: control.id }, label), control);
  return {
    name,
    label,
    span,
    node,
    control,
    error,
    focus: () => control.focus(),
    text: () => control.value,
    relabel(words) {
      setText(node.firstChild, (this.label = words));
    },
    set(value) {
      control.value = value ?? "";
    },
    value() {
      const text = this.text();
      if (text.trim()) return read(text);
      if (!optional) throw new Error(`${this.label} is needed`);
      return undefined;
    },
  };
}

const input = ({ optional, placeholder = optional && "optional" }, attributes) =>
  el("input", { autocomplete: "off", spellcheck: "false", placeholder, ...attributes });

export const textField = (name, label, options = {}) =>
  field(name, label, input(options), { read: (text) => text.trim(), ...options });

export const noteField = () =>
  textField("note", "Note for the record", { span: 6, optional: true });

export const dateField = (name, label, options = {}) =>
  field(name, label, el("input", { type: "date" }), options);

export const isDecimal = (text) => /^(\d+\.?\d*|\.\d+)$/.test(text.trim());

/** The text goes to the venue as it was typed, so no float ever holds it. */
export function readDecimal(text, label) {
  if (isDecimal(text)) return text.trim();
  throw new Error(`${label} should be a number such as 2.5`);
}

export function decimalField(name, label, options = {}) {
  const read = (text) => readDecimal(text, label);
  return field(name, label, input(options, { inputmode: "decimal" }), { read, ...options });
}

/** A strategy's price may be negative, and a tablet's number pad has no minus sign. */
export function priceField(name, label, options = {}) {
  const read = (text) => {
    const [, minus, digits] = /^(-?)(.*)/.exec(text.trim());
    return minus + readDecimal(digits, "A price");
  };
  return field(name, label, input(options), { read, ...options });
}

/** Its value is true, or else is left out. */
export function checkField(name, label, options = {}) {
  const control = el("input", { type: "checkbox" });
  const made = field(name, label, control, { optional: true, read: () => true, ...options });
  made.node.classList.add("check");
  return {
    ...made,
    text: () => (control.checked ? "on" : ""),
    set(value) {
      control.checked = Boolean(value);
    },
  };
}

export function wholeField(name, label, options = {}) {
  const read = (text) => {
    const isWhole = /^[+-]?(\d{1,12}|\d{1,3}(,\d{3}){1,3})$/.test(text.trim());
    if (isWhole) return Number(text.replaceAll(",", ""));
    throw new Error(`${label} should be a whole number`);
  };
  return field(name, label, input(options, { inputmode: "numeric" }), { read, ...options });
}

/** Choices are `{value, label, group}`. `offer` replaces them, keeping the choice if it can. */
export function selectField(name, label, options = {}) {
  const select = el("select");
  let offered = "";
  const made = {
    ...field(name, label, select, options),
    offer(choices) {
      if (JSON.stringify(choices) === offered) return;
      offered = JSON.stringify(choices);
      const chosen = select.value;
      const prompt = options.prompt && el("option", { value: "" }, options.prompt);
      const groups = [...Map.groupBy(choices, (choice) => choice.group)].map(([group, some]) => {
        const entries = some.map(({ value, label }) => el("option", { value }, label ?? value));
        return group ? el("optgroup", { label: group }, entries) : entries;
      });
      fill(select, prompt, groups);
      if (choices.some((choice) => choice.value === chosen)) select.value = chosen;
    },
  };
  made.offer(options.choices ?? []);
  return made;
}

/** A row of radio buttons, from `{value: label}`. A label's first letter chooses it. */
export function choiceField(name, label, choices, options = {}) {
  const group = uniqueId();
  const radios = Object.keys(choices).map((value, index) =>
    el("input", { type: "radio", name: group, value, checked: index === 0 }),
  );
  const onkeydown = (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const radio = radios.find((each) => choices[each.value][0] === event.key.toUpperCase());
    radio?.focus();
    radio?.click();
  };
  const control = el(
    "div.choices",
    { role: "radiogroup", "aria-label": label, onkeydown },
    radios.map((radio) => el("label", {}, radio, choices[radio.value])),
  );
  const checked = () => radios.find((radio) => radio.checked);
  const made = field(name, label, control, { optional: true, ...options });
  made.node.firstChild.replaceWith(el("span.label", { "aria-hidden": "true" }, label));
  return {
    ...made,
    focus: () => checked().focus(),
    text: () => checked().value,
    set(value) {
      (radios.find((radio) => radio.value === value) ?? radios[0]).checked = true;
    },
  };
}

export function fileField(name, label, options = {}) {
  const control = el("input", { type: "file" });
  return field(name, label, control, { read: () => control.files[0], ...options });
}

/** Lays fields out in rows of six. A row's errors go right under it, where there is room. */
export function fieldRows(fields) {
  const rows = [];
  let used = Infinity;
  for (const each of fields) {
    const { span } = each;
    if (used + span > 6) {
      rows.push(el("div.field-row"));
      used = 0;
    }
    used += span;
    rows.at(-1).append(each.node, each.error);
  }
  return rows;
}

export const searchBox = (label, oninput, placeholder = label) =>
  input({ placeholder }, { type: "search", "aria-label": label, oninput });
