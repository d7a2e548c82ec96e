// The button that halts or resumes a product.

import { dialogButton } from "../ui/dialog.js";
import { noteField } from "../ui/fields.js";

export function haltOrResume({ product, name, halted }) {
  const halt = () => ({
    title: `Halt ${name}?`,
    text: "Trading stops, and so do the interval clocks, until you resume or midnight. Cancels go on.",
    fields: [noteField()],
    verb: `Halt ${product}`,
    danger: true,
    command: ({ note }) => ({ type: "halt", product, note }),
  });
  const resume = () => ({
    title: `Resume ${name}?`,
    text: "Trading starts again at once, and each interval runs for the time that it had left.",
    verb: `Resume ${product}`,
    command: () => ({ type: "resume", product }),
  });
  const verb = halted ? "Resume" : "Halt";
  return dialogButton(verb, halted ? resume : halt, { "aria-label": `${verb} ${name}` });
}
