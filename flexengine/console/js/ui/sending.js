// Sending a command once: never while offline, never twice for a double click, always with an id.

import { refusalInUserTerms } from "../contracts/direction.js";
import { connection } from "../venue/connection.js";
import { newId, post, withRetries } from "../venue/http.js";
import { button, el, fill, setAttribute } from "./dom.js";
import { announce } from "./last-action.js";
import { problemText, problemsOf } from "./problems.js";
import { watch } from "./redraw.js";

const NO_ANSWER =
  "The venue did not answer, so this may or may not have been taken. " +
  "Sending it again unchanged is safe";

/** A button that makes the venue do something. With no `onclick`, it submits its form. */
export function sendButton(label, onclick, attributes = {}) {
  const type = onclick ? "button" : "submit";
  const made = el("button", { type, onclick, "data-sends": true, ...attributes }, label);
  markAvailability(made);
  return made;
}

// Not `disabled`, which would throw the keyboard's focus out of the button.
const markAvailability = (node) =>
  setAttribute(node, "aria-disabled", !connection.online && "true");

watch(document.body, ["connection"], () => {
  document.querySelectorAll("[data-sends]").forEach(markAvailability);
});

// By a double click's second half, another row's button may be under the pointer.
function blockRepeats(event) {
  const isRepeat = event.detail > 1;
  if (event.target.closest("[data-sends]") && (isRepeat || !connection.online)) {
    event.preventDefault();
    event.stopPropagation();
  }
}

document.addEventListener("click", blockRepeats, true);
document.addEventListener("keydown", (event) => {
  if (
    event.repeat &&
    ["Enter", " "].includes(event.key) &&
    !event.target.matches("input[type=search]")
  ) {
    event.preventDefault();
  }
});

/**
 * Makes a function that sends a command, and answers `{events}` or `{problems}`.
 * A command that got no answer keeps its ids for as long as it is sent again unchanged.
 */
export function sender() {
  let unanswered = null;
  return async (command) => {
    const text = JSON.stringify(command);
    const id = unanswered?.text === text ? unanswered.id : newId();
    const named = { ...command, request_id: id, ...(command.id === NEW_ID && { id }) };
    unanswered = null;
    try {
      const { events } = await withRetries(() => post("commands", named));
      const problems = events
        .filter((event) => event.type === "rejected")
        .map((refusal) => refusalInUserTerms(refusal, command));
      return problems.length ? { problems } : { events };
    } catch (error) {
      if (!error.mayHaveRun) return { problems: problemsOf(error) };
      unanswered = { text, id };
      return { problems: [{ message: NO_ANSWER }] };
    }
  };
}

/** As a command's `id`, this asks for a fresh one. */
export const NEW_ID = Symbol("new id");

/** For buttons that act at once. `node` is the line on which a refusal appears. */
export function quickActions() {
  const node = el("p.problem", { role: "alert", hidden: true });
  const dismiss = () => (node.hidden = true);
  const send = sender();
  const underWay = new Set();
  async function run(command) {
    const text = JSON.stringify(command);
    if (underWay.has(text)) return;
    underWay.add(text);
    dismiss();
    const { events, problems } = await send(command);
    underWay.delete(text);
    if (events) return announce(events);
    fill(
      node,
      problems.map(problemText),
      " ",
      button("Dismiss", dismiss, { class: "link" }),
    ).hidden = false;
  }
  return { node, run };
}
