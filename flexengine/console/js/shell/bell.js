// The bell, which is synthesised, and the button that mutes it.

import { button, setText } from "../ui/dom.js";
import { savedBell } from "../ui/preferences.js";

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

export function ring() {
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
