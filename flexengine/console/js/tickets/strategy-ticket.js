// The ticket that asks for a quote in a strategy. It starts from a named shape, or from any legs.

import {
  absolute,
  compare,
  divide,
  floorToStep,
  multiply,
  negate,
  placesOf,
  rounded,
  sum,
} from "../contracts/decimal.js";
import { inVenueTerms, rememberDirection, shownStrategy } from "../contracts/direction.js";
import { SHAPES, buyOrSell, shapeOf } from "../contracts/shapes.js";
import { isStrategy, standardForm } from "../contracts/strategies.js";
import { RIGHTS, symbolOf, terms } from "../contracts/symbols.js";
import { onRfqDraft } from "../trading/selection.js";
import { button, el } from "../ui/dom.js";
import { choiceField, decimalField, isDecimal, readDecimal, selectField } from "../ui/fields.js";
import { capitalised, counted, listed } from "../ui/format.js";
import { problemsOf } from "../ui/problems.js";
import { watch } from "../ui/redraw.js";
import { NEW_ID } from "../ui/sending.js";
import { connection } from "../venue/connection.js";
import { futureOf, productOf } from "../venue/lists.js";
import { valuation } from "../venue/values.js";
import { legsField } from "./legs-field.js";
import { SIDES } from "./order-tickets.js";
import { requestFields } from "./rfq-ticket.js";
import { strategyExpiry, strikeHint, styleField } from "./series-fields.js";
import { strategyPicture } from "./strategy-picture.js";
import { accountField, ticket } from "./ticket.js";
import { NoZeroCost, zeroCostStrike } from "./zero-cost.js";

const STRIKES = ["strike0", "strike1", "strike2", "strike3"];

// Shapes that are written leg by leg, with the ratio and right that each leg starts from.
const LEG_BY_LEG = [
  {
    name: "Calendar",
    purpose: "sell a near expiry, buy a far one",
    hasManyExpiries: true,
    start: [
      [-1, "P"],
      [1, "P"],
    ],
  },
  {
    name: "Strip",
    purpose: "one option in several expiries",
    hasManyExpiries: true,
    start: [
      [1, "P"],
      [1, "P"],
      [1, "P"],
    ],
  },
  { name: "Hedged option", purpose: "an option and futures", start: [[1, "P"]], hedge: "buy" },
  {
    name: "Any legs",
    purpose: "up to twenty options",
    start: [
      [1, "P"],
      [-1, "C"],
    ],
  },
];
const ALL_SHAPES = [...SHAPES, ...LEG_BY_LEG];

const shapeNamed = (name) => ALL_SHAPES.find((shape) => shape.name === name);

/** The place of the strike that "solve for zero cost" finds: the outermost sold call or put. */
const SOLVES_FOR = { Fence: 1, "Buyer's fence": 0, "Three-way": 2 };

/** The legs that the fields describe, as `{ratio, right, strike, future, expiry}`. */
function legTerms({ shape, future, expiry, legs, ...strikes }) {
  const named = shapeNamed(shape).legs;
  if (!named) return legs ?? [];
  return named.map(([ratio, right, place]) => {
    return { ratio, right, future, expiry, strike: strikes[STRIKES[place]] };
  });
}

const asLeg = (leg, style) => ({ ratio: leg.ratio, series: symbolOf({ ...leg, style }) });

/** The strategy that the fields describe, or null until they describe one. */
function strategyOf(values) {
  const legs = legTerms(values);
  if (!legs.length || !legs.every((leg) => leg.future && leg.expiry && leg.strike)) return null;
  const { hedge: side, hedge_delta: delta, hedge_price: price } = values;
  if (side && !(delta && price)) return null;
  const hedge = side && {
    delta: side === "buy" ? delta : negate(delta),
    future: legs[0].future,
    price,
  };
  return { legs: legs.map((leg) => asLeg(leg, values.style)), hedge };
}

/** The RFQ in the user's terms. Ratios with a common factor are asked for as more of a smaller unit. */
function request(values) {
  const { account, side, quantity, limit, all_or_none } = values;
  const strategy = strategyOf(values);
  if (!strategy) return {};
  const { symbol, direction, factor } = standardForm(strategy);
  const size = quantity && quantity * factor;
  const unitLimit = limit && factor > 1 ? limitForOne(limit, factor, side, symbol) : limit;
  return {
    series: symbol,
    direction,
    account,
    side,
    quantity: size,
    limit: unitLimit,
    all_or_none,
  };
}

/** A limit is rounded to the tick on the safe side, which admits exactly the same prices. */
function limitForOne(limit, factor, side, symbol) {
  const sign = side === "sell" ? -1 : 1;
  const { tick } = productOf(symbol);
  const whole = floorToStep(multiply(limit, sign), multiply(tick, factor));
  return divide(whole, factor * sign, placesOf(tick));
}

function command(values) {
  const { direction, ...rfq } = request(values);
  return inVenueTerms({ type: "submit_rfq", id: NEW_ID, ...rfq }, direction);
}

function strikeFields() {
  const fields = STRIKES.map((name, place) => {
    const read = (text) => {
      const lower = place > 0 && fields[place - 1].text();
      const strike = readDecimal(text, "A strike");
      if (lower && isDecimal(lower) && compare(strike, lower.trim()) <= 0) {
        throw new Error(`This strike should be above ${lower.trim()}`);
      }
      return strike;
    };
    return decimalField(name, "Strike", { read });
  });
  return fields;
}

/** "Buy put at", or "Sell 2 calls at". */
function strikeLabel(legs) {
  const [[ratio]] = legs;
  const rights = listed(legs.map(([, right]) => RIGHTS[right].toLowerCase()));
  const options = Math.abs(ratio) > 1 ? counted(Math.abs(ratio), rights) : rights;
  return `${capitalised(buyOrSell(ratio))} ${options} at`;
}

/** Shows the fields that the chosen shape needs, and hides the rest. */
function layOut(named) {
  const shape = shapeNamed(named.shape.text());
  const isHedged = !shape.legs && Boolean(named.hedge.text());
  STRIKES.forEach((name, place) => {
    const legs = shape.legs?.filter((leg) => leg[2] === place) ?? [];
    named[name].node.hidden = !legs.length;
    if (legs.length) named[name].relabel(strikeLabel(legs));
    if (named.future.text()) named[name].control.placeholder = strikeHint(named.future.text());
  });
  const product = named.future.text() && productOf(named.future.text());
  const hasMinimum = product?.flexible && shape.legs?.some(([ratio]) => Math.abs(ratio) === 1);
  named.quantity.control.placeholder = hasMinimum ? `${product.minimum} or more` : "";
  named.future.node.hidden = named.expiry.node.hidden = !shape.legs;
  named.legs.node.hidden = named.hedge.node.hidden = Boolean(shape.legs);
  named.hedge_delta.node.hidden = named.hedge_price.node.hidden = !isHedged;
}

/** Hints at the hedge that would leave the options with no delta, at the future's price. */
function suggestHedge(named, values) {
  const legs = values.hedge ? (strategyOf({ ...values, hedge: "" })?.legs ?? []) : [];
  const deltas = legs.map(({ ratio, series }) => {
    const found = valuation(series);
    return found && multiply(ratio, found.delta);
  });
  const neutral = legs.length && deltas.every(Boolean) && negate(rounded(sum(deltas), 2));
  named.hedge_delta.control.placeholder = neutral
    ? `neutral: ${buyOrSell(neutral)} ${absolute(neutral)}`
    : "futures for each";
  const price = legs.length && futureOf(terms(legs[0].series).future)?.price;
  named.hedge_price.control.placeholder = price ? `now ${price}` : "";
}

/** `reveal()` brings the ticket into view, and `onSent(events)` hears that an RFQ was taken. */
export function strategyTicket(reveal, onSent) {
  const { future, expiry, refresh } = strategyExpiry();
  const choices = ALL_SHAPES.map(({ name, purpose }) => ({
    value: name,
    label: `${name}: ${purpose}`,
  }));
  const solve = button("Solve for zero cost", () => solveForZeroCost(form), { class: "link" });
  const edit = button("Edit the legs", editLegs, { class: "link" });
  const picture = strategyPicture();
  // Sending empties the quantity, but the picture stays as it was until the form is changed.
  let sent = null;
  const form = ticket({
    label: "Strategy ticket",
    verb: "Send RFQ",
    hint: "All the legs trade together, at one net price. A negative price is paid to the buyer.",
    fields: [
      accountField("account", "Account", { span: 6 }),
      selectField("shape", "Shape", { choices, span: 6 }),
      future,
      expiry,
      strikeFields(),
      legsField(),
      choiceField("hedge", "Futures hedge", { "": "None", ...SIDES }, { span: 6 }),
      decimalField("hedge_delta", "Delta"),
      decimalField("hedge_price", "Futures price"),
      styleField(),
      requestFields(),
    ],
    clears: ["quantity", "limit", "all_or_none"],
    request,
    command,
    hasDryRun: true,
    onSent(events, values) {
      sent = request(values);
      rememberDirection(sent.series, sent.direction);
      onSent(events);
    },
  });
  const { named } = form;
  named.legs.node.parentNode.before(el("div.links", {}, solve, edit));
  form.node.lastChild.before(picture.node);

  function editLegs() {
    const legs = legTerms(form.read().values);
    form.set({ shape: "Any legs", hedge: "", legs, limit: "" });
  }

  // A limit for one shape must not be sent for another.
  named.shape.control.addEventListener("change", () => {
    const { start, hedge, hasManyExpiries } = shapeNamed(named.shape.text());
    const shared = { future: future.text(), expiry: expiry.text() };
    const legs = start?.map(([ratio, right], place) => ({
      ...shared,
      ...(place > 0 && hasManyExpiries && { expiry: "" }),
      ratio,
      right,
    }));
    form.set({ limit: "", hedge, ...(legs && { legs }) });
  });

  // A product with no flexible options has only its listed ones, which are American.
  form.node.addEventListener("change", ({ target }) => {
    if (target.matches("select") && productOf(target.value)?.flexible === false)
      form.set({ style: "A" });
  });

  onRfqDraft(async (symbol) => {
    if (!isStrategy(symbol)) return;
    reveal();
    const values = fieldValues(shownStrategy(symbol));
    await refresh(values.future, values.expiry);
    form.set({ ...values, limit: "" });
    named.quantity.focus();
  });

  function draw() {
    layOut(named);
    const { values } = form.read();
    solve.hidden = !(values.shape in SOLVES_FOR);
    edit.hidden = !shapeNamed(values.shape).legs;
    picture.show(sent ?? request(values));
    suggestHedge(named, values);
  }

  form.node.addEventListener("input", () => {
    sent = null;
    draw();
  });
  form.node.addEventListener("offered", draw);
  watch(form.node, ["values", "products"], draw);
  watch(form.node, ["connection", "day"], () => connection.online && refresh());
  layOut(named);
  return form.node;
}

/** The ticket's fields for a strategy that is already on the board. */
function fieldValues({ legs, hedge }) {
  const all = legs.map(({ ratio, series }) => ({ ratio, ...terms(series) }));
  const { future, expiry, style } = all[0];
  const shape = !hedge && SHAPES.find((each) => each.name === shapeOf(legs));
  const values = { future, expiry, style, hedge: hedge ? buyOrSell(hedge.delta) : "" };
  if (shape) {
    const strikes = shape.legs.map(([, , place], index) => [STRIKES[place], all[index].strike]);
    return { ...values, shape: shape.name, ...Object.fromEntries(strikes) };
  }
  const hedged = hedge && { hedge_delta: absolute(hedge.delta), hedge_price: hedge.price };
  return { ...values, shape: "Any legs", legs: all, ...hedged };
}

async function solveForZeroCost(form) {
  const { values, problems } = form.read();
  const place = SOLVES_FOR[values.shape];
  const needed = ["future", "expiry", ...STRIKES].filter((name) => name !== STRIKES[place]);
  const missing = problems.filter(({ field }) => needed.includes(field));
  if (missing.length) return form.mark(missing).focus();
  const legs = legTerms(values);
  const others = legs.filter((_, index) => index !== place);
  const bound = (legs[place - 1] ?? legs[place + 1]).strike;
  try {
    const sold = { ...legs[place], style: values.style };
    const strike = await zeroCostStrike(
      sold,
      others.map((leg) => asLeg(leg, values.style)),
      bound,
    );
    const isUnchanged = (name) => form.read().values[name] === values[name];
    if (["shape", "style", ...needed].every(isUnchanged)) form.set({ [STRIKES[place]]: strike });
  } catch (error) {
    const { message } = error instanceof NoZeroCost ? error : problemsOf(error)[0];
    form.mark([{ field: STRIKES[place], message }]);
  }
}
