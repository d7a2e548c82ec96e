// The signal of rule 35: the bar at the foot of every page lights up, and a bell rings.

import { when } from "../trading/activity.js";
import { select } from "../trading/selection.js";
import { signalMs } from "../trading/series-state.js";
import { button, el, setText } from "../ui/dom.js";
import { lastAction, showLastAction } from "../ui/last-action.js";
import { changed, watch } from "../ui/redraw.js";
import { connection, on, today } from "../venue/connection.js";
import { describe } from "../venue/describe.js";
import { signals } from "../venue/logs.js";
import { ring } from "./bell.js";

/** `showSeries()` turns to the page that has the selected series. */
export function signalBar(tools, showSeries) {
  const words = el("p.signal-text", { role: "status", "aria-label": "Latest signal" });
  const show = button("Show", reveal, {
    class: "plain",
    hidden: true,
    "aria-label": "Show the series that opened",
  });
  const node = el("footer.signal-bar", {}, words, show, lastAction, tools);
  let [others, timer] = [0, 0];

  function reveal() {
    select(signals.get()[0].series);
    showSeries();
  }

  function dim() {
    timer = 0;
    changed("signals");
  }

  on("event", (event) => {
    if (event.type !== "interval_ended") return;
    others = timer ? others + 1 : 0;
    clearTimeout(timer);
    timer = setTimeout(dim, signalMs());
    // What ended while the page was away is shown, but is too old to ring for.
    if (connection.online) ring();
  });

  // The last action has a time and no date, so on another day it would mislead.
  let day = today();
  watch(node, ["signals", "day"], () => {
    if (day !== today()) showLastAction("");
    day = today();
    const [latest] = signals.get();
    node.classList.toggle("lit", timer !== 0);
    show.hidden = !latest;
    if (!latest) return setText(words, "The end of each response interval is signalled here.");
    const more = others && timer ? ` · and ${others} more under Signals` : "";
    setText(words, `${when(latest.time)} Interval ended: ${describe(latest)}${more}`);
  });
  return node;
}
