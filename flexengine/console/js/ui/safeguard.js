// The question that a safeguard asks about a doubtful price.

import { el, fill } from "./dom.js";
import { problemText } from "./problems.js";
import { sendButton } from "./sending.js";

// The button takes the place of this.
const ADVICE_TO_PROGRAMS = /; to go ahead, .*/;

/** Only its own button confirms, so pressing Enter again cannot wave a slipped decimal through. */
export function safeguardQuestion() {
  const node = el("div.question", { role: "alert", hidden: true });
  return {
    node,
    ask(refusal, onConfirm) {
      const confirm = sendButton("Yes, the price is right", onConfirm, { class: "danger" });
      const doubt = problemText({ message: refusal.message.replace(ADVICE_TO_PROGRAMS, ".") });
      const words = el("p", {}, el("strong", {}, "Not sent. Is this right? "), doubt);
      fill(node, words, confirm).hidden = false;
    },
    dismiss() {
      node.hidden = true;
    },
  };
}
