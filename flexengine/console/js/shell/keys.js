// Single keys that move the focus. None of them sends anything, and none acts inside a field.

import { showDialog } from "../ui/dialog.js";
import { button, el, facts } from "../ui/dom.js";

const ALWAYS = [
  ["Esc", "Leave a field, so that these keys work, or close a dialog"],
  ["Enter", "Send the ticket that you are in"],
  ["Letter", "In a list or a row of choices, pick the one that starts with it"],
];

/** `keys` are `{key, does, run}`. Returns a button that lists them. */
export function useKeys(keys) {
  const all = [...keys, { key: "?", does: "This list", run: help }];

  function help() {
    const pairs = [...all.map(({ key, does }) => [key.toUpperCase(), does]), ...ALWAYS];
    showDialog(
      "Keyboard",
      "Outside a field, one key takes you to:",
      el("dl.record.keys", {}, facts(pairs.map(([key, does]) => [el("kbd", {}, key), does]))),
    );
  }

  document.addEventListener("keydown", (event) => {
    const { target } = event;
    if (event.ctrlKey || event.metaKey || event.altKey || target.closest("dialog")) return;
    if (target.matches("input, select")) {
      if (event.key === "Escape") target.blur();
      return;
    }
    const found = all.find(({ key }) => key === event.key?.toLowerCase());
    if (!found) return;
    event.preventDefault();
    found.run();
  });

  return button(["Keys ", el("kbd", { "aria-hidden": "true" }, "?")], help, {
    class: "plain keys-button",
    "aria-haspopup": "dialog",
  });
}
