// The line in the signal bar that says what the last button or dialog did.

import { describe } from "../venue/describe.js";
import { el, setText } from "./dom.js";
import { counted, time } from "./format.js";

export const lastAction = el("p.last-action", { role: "status" });

export function announce(events) {
  if (!events.length) return setText(lastAction, "There was nothing to change");
  const more = events.length > 1 ? `, and ${counted(events.length - 1, "more event")}` : "";
  setText(lastAction, `${time(events[0].time)} ${describe(events[0])}${more}`);
  lastAction.title = lastAction.textContent;
}
