// A listed option is not on the board until it has an order, so this is the way to the first.

import { openDialog } from "../ui/dialog.js";
import { button, el } from "../ui/dom.js";
import { faultsOf } from "../ui/faults.js";
import { choiceField } from "../ui/fields.js";
import { fieldSet } from "../ui/form.js";
import { RIGHTS } from "../ui/symbols.js";
import { get } from "../venue/http.js";
import { select } from "./selection.js";
import { standardSymbol, standardTerms } from "./terms.js";

export function findListed() {
  const set = fieldSet([standardTerms(), choiceField("right", "Call or put", RIGHTS)]);
  async function onsubmit(event) {
    event.preventDefault();
    const { values, faults } = set.read();
    try {
      const found = faults.length ? null : await get(`series/${standardSymbol(values)}`);
      if (found?.standard) {
        select(found.series);
        return dialog.close();
      }
      if (found) faults.push({ field: "strike", message: "this strike is not listed" });
    } catch (error) {
      faults.push(...faultsOf(error));
    }
    set.mark(faults)?.focus();
  }
  const buttons = [
    button("Go back", () => dialog.close()),
    el("button.primary", {}, "Show series"),
  ];
  const form = el("form", { onsubmit }, set.rows, set.footer, el("div.buttons", {}, buttons));
  const text = "Standard options trade without an RFQ, and join the board with their first order.";
  const dialog = openDialog("Find a listed option", text, form);
}
