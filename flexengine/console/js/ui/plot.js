// What the charts share. Floats place their marks; an exact price is labelled from its own text.

import { el, fill, setAttribute, svg } from "./dom.js";

/** An SVG that fills its figure. `draw(size)` gives the marks, and runs again after a resize. */
export function plot(kind) {
  const picture = svg("svg", { role: "img" });
  const node = el(`div.chart.${kind}`, {}, picture);
  let size = { width: 0, height: 0 };
  let latest = () => [];
  const paint = () => size.width && size.height && fill(picture, latest(size));
  new ResizeObserver(([{ contentRect }]) => {
    size = contentRect;
    paint();
  }).observe(node);
  return {
    node,
    show(label, draw) {
      setAttribute(picture, "aria-label", label);
      latest = draw;
      paint();
    },
    /** Says why there is nothing to draw. */
    showEmpty(words) {
      this.show(words, ({ width, height }) => svgText(words, width / 2, height / 2, "middle"));
    },
  };
}

/** A function from values between `low` and `high` to pixels between `start` and `end`. */
export function scale(low, high, start, end) {
  const share = (value) => (high > low ? (Number(value) - low) / (high - low) : 0.5);
  return (value) => Math.round(start + share(value) * (end - start));
}

export const svgText = (words, x, y, anchor = "start", kind) =>
  svg("text", { x, y, "text-anchor": anchor, class: kind }, words);

export const svgLine = (kind, points) => svg("path", { class: kind, d: `M${points.join("L")}` });

/** Those of `values` whose labels are `gap` pixels apart. The earlier ones are preferred. */
export function withRoom(values, place, gap) {
  const kept = [];
  for (const value of values) {
    if (kept.every((other) => Math.abs(place(other) - place(value)) >= gap)) kept.push(value);
  }
  return kept;
}

/** The pixels that the longest of these labels needs. */
export const labelWidth = (labels) =>
  Math.round(8 + 7.4 * Math.max(0, ...labels.map((each) => each.length)));
