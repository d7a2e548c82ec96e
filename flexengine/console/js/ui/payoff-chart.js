// The pay-off at expiry: a picture of profit against the future's price, and the same in words.

import { rounded } from "../contracts/decimal.js";
import { el, setText, svg } from "./dom.js";
import { listed, signedDollars } from "./format.js";
import { labelWidth, plot, scale, svgLine, svgText, withRoom } from "./plot.js";

const MARGIN = { top: 16, bottom: 19, left: 8 };
// The picture reaches this share of the future's price beyond the outermost strike.
const REACH = 0.04;
const LINE_GAP = 14;

export function payoffChart() {
  const picture = plot("payoff");
  const caption = el("figcaption");
  return {
    node: el("figure.captioned", {}, picture.node, caption),
    /** `result` comes from `payoff`. The future's price, if it has one, is marked. */
    show(result, futuresPrice, remark = "") {
      const words = `${inWords(result)} ${remark}`.trim();
      setText(caption, words);
      picture.show(`Pay-off at expiry. ${words}`, (size) => marks(result, futuresPrice, size));
    },
    showEmpty(words) {
      setText(caption, "");
      picture.showEmpty(words);
    },
  };
}

function inWords({ breakEvens, best, worst }) {
  const even = breakEvens.length ? `Breaks even at ${listed(breakEvens)}` : "No break-even";
  const extreme = (profit) => (profit === null ? "unlimited" : signedDollars(rounded(profit, 0)));
  return `${even}. Worst: ${extreme(worst)}. Best: ${extreme(best)}.`;
}

function marks({ strikes, breakEvens, profitAt }, futuresPrice, { width, height }) {
  const notable = [...strikes, ...breakEvens, futuresPrice].filter(Boolean).map(Number);
  const reach = REACH * Math.max(1, ...notable);
  const low = Math.max(0, Math.floor(Math.min(...notable) - reach));
  const high = Math.ceil(Math.max(...notable) + reach);
  const corners = [low, ...strikes, high].map((price) => [price, profitAt(price)]);
  const levels = ["0", ...corners.map(([, profit]) => rounded(profit, 0))];
  const [left, right] = [MARGIN.left, width - labelWidth(levels.map(signedDollars))];
  const [top, bottom] = [MARGIN.top, height - MARGIN.bottom];
  const x = scale(low, high, left, right);
  const y = scale(Math.min(...levels), Math.max(...levels), bottom - 4, top);
  const line = corners.map(([price, profit]) => [x(price), y(profit)]);
  const crossings = breakEvens.map((price) => [x(price), y(0)]);
  const inOrder = [...line, ...crossings].sort((one, other) => one[0] - other[0]);
  const outline = [[x(low), y(0)], ...inOrder, [x(high), y(0)]];
  const shade = (kind, clamp) =>
    svgLine(
      kind,
      outline.map(([across, down]) => [across, clamp(down, y(0))]),
    );
  // The caption gives the break-evens too, so the strikes have the first claim to room.
  const prices = [...strikes, ...breakEvens];
  const inside = (price) => Math.max(x(price), labelWidth([String(price)]) / 2);
  return [
    shade("gain", Math.min),
    shade("loss", Math.max),
    withRoom(levels, y, LINE_GAP).map((profit) => [
      svgLine(profit === "0" ? "axis" : "rule", [
        [left, y(profit)],
        [right, y(profit)],
      ]),
      svgText(signedDollars(profit), right + 6, y(profit) + 4),
    ]),
    withRoom([...prices, low, high], inside, labelWidth(prices) - 8 || 40).map((price) => [
      svgLine("rule", [
        [x(price), top],
        [x(price), bottom],
      ]),
      svgText(price, inside(price), height - 5, "middle", breakEvens.includes(price) && "strong"),
    ]),
    futuresPrice && [
      svgLine("marker", [
        [x(futuresPrice), top - 2],
        [x(futuresPrice), bottom],
      ]),
      svgText(`future ${futuresPrice}`, x(futuresPrice), top - 5, "middle"),
    ],
    svgLine("curve", line),
    crossings.map(([cx, cy]) => svg("circle", { cx, cy, r: 3.5 })),
  ];
}
