// The field that holds a strategy's legs, each with a side, ratio, strike, future and expiry.

import { buyOrSell } from "../contracts/shapes.js";
import { RIGHTS } from "../contracts/symbols.js";
import { button, el, fill } from "../ui/dom.js";
import { choiceField, decimalField, field, wholeField } from "../ui/fields.js";
import { SIDES } from "./order-tickets.js";
import { strategyExpiry } from "./series-fields.js";

const MOST_LEGS = 20;

function legRow(onRemove) {
  const { future, expiry, refresh } = strategyExpiry();
  const fields = {
    side: choiceField("side", "Side", SIDES),
    ratio: wholeField("ratio", "Ratio", { placeholder: "ratio" }),
    right: choiceField("right", "Call or put", RIGHTS),
    strike: decimalField("strike", "Strike", { placeholder: "strike" }),
    future,
    expiry,
  };
  const controls = Object.values(fields).map((each) => each.control);
  Object.values(fields).forEach((each) => (each.control.ariaLabel = each.label));
  const remove = button("×", onRemove, { class: "plain", "aria-label": "Remove this leg" });
  controls.splice(4, 0, remove);
  return {
    node: el("div.leg", { role: "group" }, controls),
    async set({ ratio, expiry: date, ...rest }) {
      const values = { ...rest, side: buyOrSell(ratio), ratio: Math.abs(ratio) };
      for (const [name, value] of Object.entries(values)) fields[name]?.set(value);
      await refresh(rest.future, date);
    },
    draft: () => ({
      ...Object.fromEntries(Object.entries(fields).map(([name, each]) => [name, each.text()])),
      ratio: fields.side.text() === "buy" ? 1 : -1,
    }),
    value() {
      const read = Object.entries(fields).map(([name, each]) => [name, each.value()]);
      const { side, ratio, ...leg } = Object.fromEntries(read);
      if (ratio < 1) throw new Error("Ratio should be 1 or more");
      return { ...leg, ratio: side === "buy" ? ratio : -ratio };
    },
  };
}

/** Its value is a list of `{ratio, right, strike, future, expiry}`. A negative ratio is sold. */
export function legsField() {
  let rows = [];
  const list = el("div.legs");
  const more = button("Add a leg", addLeg, { class: "link" });
  const made = field("legs", "Legs", el("div", { role: "group" }, list, more), { span: 6 });

  function show() {
    fill(
      list,
      rows.map((row) => row.node),
    );
    rows.forEach((row, place) => (row.node.ariaLabel = `Leg ${place + 1}`));
    more.hidden = rows.length >= MOST_LEGS;
    list.dispatchEvent(new Event("input", { bubbles: true }));
  }

  function newRow(leg) {
    const row = legRow(() => {
      if (rows.length > 1) rows = rows.filter((each) => each !== row);
      show();
    });
    row.set(leg);
    return row;
  }

  function addLeg() {
    rows.push(newRow({ ...rows.at(-1).draft(), strike: "" }));
    show();
  }

  return {
    ...made,
    focus: () => list.querySelector("input")?.focus(),
    set(legs) {
      rows = legs.map(newRow);
      show();
    },
    value: () =>
      rows.map((row, place) => {
        try {
          return row.value();
        } catch ({ message }) {
          throw new Error(`In leg ${place + 1}, ${message.toLowerCase()}`);
        }
      }),
  };
}
