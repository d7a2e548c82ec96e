// What the model says of the selected series or strategy: its Greeks, its pay-off and its smile.

import { compare, multiply, rounded } from "../contracts/decimal.js";
import { shownStrategy } from "../contracts/direction.js";
import { isStrategy } from "../contracts/strategies.js";
import { seriesName, terms } from "../contracts/symbols.js";
import { drawPayoff, legsOf } from "../tickets/strategy-picture.js";
import { selected } from "../trading/selection.js";
import { el, facts, fill, setText, svg } from "../ui/dom.js";
import { counted, day, dollars, padded, signed } from "../ui/format.js";
import { payoffChart } from "../ui/payoff-chart.js";
import { plot, scale, svgLine, svgText, withRoom } from "../ui/plot.js";
import { watch } from "../ui/redraw.js";
import { priceText, productOf } from "../venue/lists.js";
import { modelPrice, smile, valuation } from "../venue/values.js";

const TOPICS = ["selection", "values", "series", "products"];
const MARGIN = { top: 18, right: 50, bottom: 19, left: 18 };
const NO_VALUE = "There is no model value until the future has a price.";
const MODELS = { black_76: "Black-76", barone_adesi_whaley: "Barone-Adesi and Whaley" };

const fixed = (decimal, places) => padded(rounded(decimal, places), `0.${"0".repeat(places)}`);
const percent = (fraction) => `${fixed(multiply(fraction, 100), 1)}%`;

const volatilitySource = ({ volatility_source: source, volatility_date: date }) =>
  source === "settlements"
    ? `options' settlements${date ? ` of ${day(date)}` : ""}`
    : "the product's default, since no option has a settlement price";

function view(node, draw) {
  watch(node, TOPICS, () => selected() && productOf(selected()) && draw(selected()));
  return node;
}

export function valueView() {
  const [figures, basis] = [el("dl.greeks"), el("p.muted")];
  return view(el("div.scrolls.value", {}, figures, basis), (symbol) => {
    const found = valuation(symbol);
    setText(basis, found ? basisOf(found) : NO_VALUE);
    fill(figures, found && facts([...greeks(found), ...legValues(symbol)]));
  });
}

const greeks = (found) =>
  [
    ["A contract", dollars(found.premium)],
    found.volatility && ["Volatility", percent(found.volatility)],
    ["Delta", fixed(found.delta, 3)],
    ["Gamma", fixed(found.gamma, 4)],
    ["Vega", fixed(found.vega, 3)],
    ["Theta", fixed(found.theta, 3)],
  ].filter(Boolean);

const legValues = (symbol) =>
  (isStrategy(symbol) ? shownStrategy(symbol).legs : []).map(({ ratio, series }) => [
    el("span.leg-name", {}, `${signed(ratio)} ${seriesName(series)}`),
    priceText(series, modelPrice(series)),
  ]);

function basisOf(found) {
  const future = found.futures_price ? `, with ${found.future} at ${found.futures_price}` : "";
  const model = MODELS[found.model] ?? "The sum of its legs";
  return `${model}${future}. The volatility is from ${volatilitySource(found)}.`;
}

export function payoffView() {
  const chart = payoffChart();
  return view(chart.node, (series) => drawPayoff(chart, { series, side: "buy" }));
}

/** A strategy shows the smile of its first leg's expiry, with each of its strikes there marked. */
export function smileView() {
  const picture = plot("smile");
  const caption = el("figcaption");
  return view(el("figure.captioned", {}, picture.node, caption), (symbol) => {
    const legs = legsOf(symbol).legs.map((leg) => terms(leg.series));
    const { future, expiry } = legs[0];
    const found = smile({ future, expiry });
    setText(caption, found && `Volatility by strike, from ${volatilitySource(found)}.`);
    if (!found?.points.length) return picture.showEmpty("No smile yet");
    const own = legs.filter((leg) => leg.future === future && leg.expiry === expiry);
    const strikes = own.map((leg) => leg.strike);
    const label = `Volatility smile of ${future} for ${day(expiry)}, at ${counted(found.points.length, "strike")}`;
    picture.show(label, (size) => smileMarks(found.points, strikes, size));
  });
}

function smileMarks(points, strikes, { width, height }) {
  const [left, right] = [MARGIN.left, width - MARGIN.right];
  const [top, bottom] = [MARGIN.top, height - MARGIN.bottom];
  const across = [...points.map((point) => point.strike), ...strikes].sort(compare);
  const levels = points.map((point) => point.volatility).sort(compare);
  const x = scale(Number(across[0]), Number(across.at(-1)), left, right);
  const y = scale(Number(levels[0]), Number(levels.at(-1)), bottom - 6, top);
  const line = points.map((point) => [x(point.strike), y(point.volatility)]);
  return [
    withRoom([levels.at(-1), ...levels], y, 22).map((level) => [
      svgLine("rule", [
        [left, y(level)],
        [right, y(level)],
      ]),
      svgText(percent(level), right + 6, y(level) + 4),
    ]),
    withRoom([...strikes, across.at(-1), ...across], x, 38).map((strike) =>
      svgText(strike, x(strike), height - 5, "middle", strikes.includes(strike) && "strong"),
    ),
    strikes.map((strike) =>
      svgLine("marker", [
        [x(strike), top],
        [x(strike), bottom],
      ]),
    ),
    // The venue holds the volatility flat beyond the last strike.
    svgLine("curve", [[left, line[0][1]], ...line, [right, line.at(-1)[1]]]),
    points.map(
      (point, place) =>
        point.settled && svg("circle", { cx: line[place][0], cy: line[place][1], r: 2 }),
    ),
  ];
}
