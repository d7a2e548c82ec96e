// The signal of rule 35: the bar at the foot of every page lights up, and a bell rings.

import { when } from "../trading/dock.js";
import { select } from "../trading/selection.js";
import { button, el, setText } from "../ui/dom.js";
import { changed, watch } from "../ui/frames.js";
import { lastAction } from "../ui/sending.js";
import { signals } from "../venue/logs.js";
import { on, session } from "../venue/session.js";
import { describe } from "../venue/words.js";
import { savedBell } from "./preferences.js";

const LIT_MS = 10_000;
const LEAST_GAP_MS = 1500;
// Each partial of the bell: hertz, and its share of the volume.
const PARTIALS = [
  [880, 0.25],
  [1760, 0.1],
  [2430, 0.05],
];

let audio = null;
let rungAt = -Infinity;

const isMuted = () => savedBell.get() === "muted";

// A browser plays no sound until its user has touched the page.
const canRing = () => navigator.userActivation?.hasBeenActive ?? true;

function ring() {
  if (isMuted() || !canRing() || performance.now() - rungAt < LEAST_GAP_MS) return;
  rungAt = performance.now();
  audio ??= new AudioContext();
  audio.resume();
  const [start, end] = [audio.currentTime, audio.currentTime + 1.4];
  for (const [frequency, volume] of PARTIALS) {
    const [tone, fade] = [new OscillatorNode(audio, { frequency }), new GainNode(audio)];
    fade.gain.setValueAtTime(volume, start).exponentialRampToValueAtTime(0.0001, end);
    tone.connect(fade).connect(audio.destination);
    tone.start(start);
    tone.stop(end);
  }
}

export function bellButton() {
  const label = () => (isMuted() ? "Bell muted" : "Bell on");
  const toggle = () => {
    savedBell.set(isMuted() ? null : "muted");
    setText(node, label());
    ring();
  };
  const node = button(label(), toggle, {
    class: "plain",
    title: "The bell rings when an interval ends",
  });
  return node;
}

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
    timer = setTimeout(dim, LIT_MS);
    // What ended while the page was away is shown, but is too old to ring for.
    if (session.online) ring();
  });

  watch(node, ["signals"], () => {
    const [latest] = signals.get();
    node.classList.toggle("lit", timer !== 0);
    show.hidden = !latest;
    if (!latest) return setText(words, "The end of each response interval is signalled here.");
    const more = others && timer ? ` · and ${others} more under Signals` : "";
    setText(words, `${when(latest.time)} Interval ended: ${describe(latest)}${more}`);
  });
  return node;
}
