// The venue's clock, and an official's controls for a sandbox's.

import { el, setAttribute, setText } from "../ui/dom.js";
import { selectField } from "../ui/fields.js";
import { day, sentence, time, weekday } from "../ui/format.js";
import { showLastAction } from "../ui/last-action.js";
import { problemsOf } from "../ui/problems.js";
import { changedByUser, watch } from "../ui/redraw.js";
import { sendButton } from "../ui/sending.js";
import { connection, now, setClock, today } from "../venue/connection.js";
import { post } from "../venue/http.js";

const SPEEDS = [1, 2, 5, 10, 30, 60, 300];

export function clockFace() {
  const [digits, date, zone] = [el("time.digits"), el("span"), el("span")];
  const node = el(
    "div.clock",
    { role: "timer", "aria-label": "Venue clock" },
    digits,
    el("div.date", {}, date, zone),
  );
  watch(node, ["clock"], () => {
    const { sandbox, paused } = connection.clock;
    setText(digits, time(now()));
    setText(date, `${weekday(today())} ${day(today())}`);
    setText(zone, sandbox ? `Chicago · ${paused ? "paused" : "sandbox"}` : "Chicago");
    setAttribute(zone, "class", paused && "interval");
  });
  return node;
}

// A skip has no request id, so it is never tried again.
async function change(settings) {
  try {
    setClock(await post("clock", settings));
  } catch (error) {
    showLastAction(sentence(problemsOf(error)[0].message));
  }
  changedByUser("clock");
}

export function sandboxControls() {
  const pause = sendButton("Pause", () => change({ paused: !connection.clock.paused }), {
    class: "pause",
  });
  const speed = selectField("speed", "Speed");
  speed.control.ariaLabel = "Clock speed";
  speed.control.addEventListener("change", () => change({ speed: Number(speed.text()) }));
  const skip = sendButton("Skip", () => change({ skip: true }), {
    "aria-label": "Skip to the next timer",
    title: "Skip to the next timer: an interval's end, an open or a close",
  });
  const node = el(
    "div.sandbox",
    { role: "group", "aria-label": "Sandbox clock" },
    pause,
    speed.control,
    skip,
  );
  const holder = el("div", {}, node);
  let shownSpeed = null;
  watch(holder, ["clock", "connection"], () => {
    const current = Number(connection.clock.speed);
    node.hidden = !connection.clock.sandbox;
    speed.control.disabled = !connection.online;
    setText(pause, connection.clock.paused ? "Run" : "Pause");
    if (current === shownSpeed) return;
    const speeds = [...new Set([...SPEEDS, current])].sort((one, other) => one - other);
    speed.offer(speeds.map((value) => ({ value: String(value), label: `${value}×` })));
    speed.set((shownSpeed = current));
  });
  return holder;
}
