// A listed option is not on the board until it has an order, so this is the way to the first.

import { RIGHTS } from "../contracts/symbols.js";
import { standardSymbol, standardTerms } from "../tickets/series-fields.js";
import { openDialog } from "../ui/dialog.js";
import { button, el } from "../ui/dom.js";
import { choiceField } from "../ui/fields.js";
import { fieldSet } from "../ui/form.js";
import { problemsOf } from "../ui/problems.js";
import { get } from "../venue/http.js";
import { select } from "./selection.js";

export function findListed() {
  const set = fieldSet([standardTerms(), choiceField("right", "Call or put", RIGHTS)]);
  async function onsubmit(event) {
    event.preventDefault();
    const { values, problems } = set.read();
    try {
      const found = problems.length ? null : await get(`series/${standardSymbol(values)}`);
      if (found?.standard) {
        select(found.series);
        return dialog.close();
      }
      if (found) problems.push({ field: "strike", message: "this strike is not listed" });
    } catch (error) {
      problems.push(...problemsOf(error));
    }
    set.mark(problems)?.focus();
  }
  const buttons = [
    button("Go back", () => dialog.close()),
    el("button.primary", {}, "Show series"),
  ];
  const form = el("form", { onsubmit }, set.rows, set.footer, el("div.buttons", {}, buttons));
  const text = "Standard options trade without an RFQ, and join the board with their first order.";
  const dialog = openDialog("Find a listed option", text, form);
}
