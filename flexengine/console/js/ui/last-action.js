// The line in the signal bar that says what the last button or dialog did.

import { describe } from "../venue/describe.js";
import { el, setText } from "./dom.js";
import { counted, time } from "./format.js";

export const lastAction = el("p.last-action", { role: "status" });

export const showLastAction = (text) => setText(lastAction, text);

export function announce(events) {
  if (!events.length) return showLastAction("There was nothing to change");
  const more = events.length > 1 ? `, and ${counted(events.length - 1, "more event")}` : "";
  showLastAction(`${time(events[0].time)} ${describe(events[0])}${more}`);
}
