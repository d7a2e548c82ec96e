// Modal dialogs. The browser keeps the focus inside one, and hands it back afterwards.

import { button, el, uniqueId } from "./dom.js";
import { commandForm } from "./form.js";
import { announce, showLastAction } from "./last-action.js";
import { sendButton } from "./sending.js";

export function openDialog(title, text, ...body) {
  const [titleId, textId] = [uniqueId(), uniqueId()];
  const node = el(
    "dialog",
    { "aria-labelledby": titleId, "aria-describedby": textId, onclose: () => node.remove() },
    el("h2", { id: titleId }, title),
    el("p", { id: textId }, text),
    body,
  );
  document.body.append(node);
  node.showModal();
  return node;
}

/** Asks before sending a command. With no fields, the focus starts on the harmless button. */
export function confirmCommand({ title, text, fields = [], ...rest }) {
  const form = commandForm({
    ...rest,
    label: title,
    fields,
    beside: button("Go back", () => dialog.close()),
    onDone(events) {
      announce(events);
      dialog.close();
    },
  });
  const dialog = openDialog(title, text, form.node);
  // It may have been closed while it was waiting for the answer.
  form.node.addEventListener("refused", ({ detail: [problem] }) => {
    if (!dialog.open)
      showLastAction(`${title} Not done: ${problem?.message ?? "it needs confirming"}`);
  });
  return { form, dialog };
}

/** A dialog that only shows something. */
export function showDialog(title, text, ...body) {
  const close = button("Close", () => dialog.close());
  const dialog = openDialog(title, text, body, el("div.buttons", {}, close));
  return dialog;
}

/** A button that asks first. `question()` gives the arguments of `confirmCommand`. */
export const dialogButton = (label, question, attributes) =>
  sendButton(label, () => confirmCommand(question()), { "aria-haspopup": "dialog", ...attributes });
