// Fields that name a series. The venue supplies every future and expiry on offer.

import { instrumentName } from "../contracts/direction.js";
import { isStrategy } from "../contracts/strategies.js";
import { RIGHTS, futureMonth, productCode, symbolOf, withSymbols } from "../contracts/symbols.js";
import { selected } from "../trading/selection.js";
import { el, uniqueId } from "../ui/dom.js";
import { choiceField, decimalField, selectField, textField } from "../ui/fields.js";
import { day, weekday } from "../ui/format.js";
import { connection, today } from "../venue/connection.js";
import { ApiError, get } from "../venue/http.js";
import { futureOf, productOf, products } from "../venue/lists.js";
import { allInstruments, allSeries } from "../venue/market.js";

/** The symbol that is meant by a typed symbol, or by a name as the screen shows it. */
export function symbolIn(text) {
  const named = [selected(), ...allInstruments().map((each) => each.series)]
    .filter(isStrategy)
    .find((symbol) => instrumentName(symbol) === text.trim());
  return named ?? withSymbols(text.trim()).toUpperCase();
}

/** A strategy is named and never spelt out, since its symbol may be the other way round. */
export function seriesField(placeholder = "Choose one on the board") {
  const read = (text) => {
    if (!isStrategy(text)) return symbolIn(text);
    throw new Error("Choose a strategy on the board, or build it in the Strategy ticket");
  };
  const made = textField("series", "Series", { span: 6, placeholder, read });
  return {
    ...made,
    set: (symbol) => made.set(isStrategy(symbol) ? instrumentName(symbol) : symbol),
  };
}

export const styleField = () =>
  choiceField("style", "Exercise style", { E: "European", A: "American" });

export function strikeHint(future) {
  const price = futureOf(future)?.price;
  return price ? `future at ${price}` : `steps of ${productOf(future).strike_step}`;
}

/** For a dialog, where the board is out of reach. */
export function suggestingSeriesField() {
  const field = seriesField("Type or choose a symbol");
  const options = allSeries().map(({ series }) => el("option", { value: series }));
  const list = el("datalist", { id: uniqueId() }, options);
  field.control.setAttribute("list", list.id);
  field.node.append(list);
  return field;
}

export const futureChoices = (test = () => true) =>
  products.get().flatMap((product) =>
    product.futures
      .filter((future) => test(future, product))
      .map(({ future }) => ({
        value: future,
        label: `${future} ${futureMonth(future).replace(/(...)\w*/, "$1")}`,
        group: product.name,
      })),
  );

const expiryChoice = (date, remark = weekday(date)) => ({
  value: date,
  label: `${day(date)} ${remark}`,
});

/** A future, and the expiries that `load(future)` gives for it. */
function futureAndExpiry(load) {
  const future = selectField("future", "Future");
  const expiry = selectField("expiry", "Expiry", { prompt: "Choose…" });
  let offeredFor = "";

  async function refresh(chosenExpiry) {
    const asked = future.text();
    try {
      const choices = asked ? await load(asked) : [];
      if (asked !== future.text()) return;
      expiry.offer(choices);
      if (chosenExpiry) expiry.set(chosenExpiry);
      offeredFor = asked;
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      if (asked === future.text() && asked !== offeredFor) expiry.offer([]);
    }
    expiry.control.dispatchEvent(new Event("offered", { bubbles: true }));
  }

  future.control.addEventListener("change", () => refresh());
  return { future, expiry, refresh };
}

// The venue's list is for new series. One that is in use may be requested on its last day too.
const expiringToday = (future) =>
  allSeries()
    .filter((each) => each.future === future && !each.standard && each.last_day === today())
    .map((each) => each.expiry);

async function flexibleExpiries(future) {
  const { expiries } = await get("expiries", { future });
  return [...new Set([...expiringToday(future), ...expiries])].map((date) => expiryChoice(date));
}

// A future trades on for weeks after its last option has expired.
const hasFlexibleExpiries = ({ future, latest_expiry }, product) =>
  product.flexible && (latest_expiry > today() || expiringToday(future).length > 0);

export function flexibleTerms() {
  const { future, expiry, refresh } = futureAndExpiry(flexibleExpiries);
  const fields = [
    future,
    expiry,
    decimalField("strike", "Strike"),
    choiceField("right", "Call or put", RIGHTS),
    styleField(),
  ];
  let readFor = "";
  return {
    fields,
    async set(values) {
      future.set(values.future);
      await refresh();
      for (const field of fields) field.set(values[field.name]);
    },
    refresh() {
      future.offer(futureChoices(hasFlexibleExpiries));
      const wanted = `${today()} ${future.text()} ${connection.online}`;
      if (connection.online && wanted !== readFor) refresh();
      readFor = wanted;
    },
  };
}

async function listedExpiries(future) {
  const { listings } = await get("listings", { product: productCode(future) });
  return listings.filter((each) => each.future === future);
}

/** The future and expiry of a strategy's leg. Where there are no flexible options, it is listed. */
export function strategyExpiry() {
  const { future, expiry, refresh } = futureAndExpiry(async (symbol) => {
    if (productOf(symbol).flexible) return flexibleExpiries(symbol);
    return (await listedExpiries(symbol)).map((each) => expiryChoice(each.expiry, each.kind));
  });
  return {
    future,
    expiry,
    /** Reads the choices again, and then makes those that are given. */
    async refresh(chosenFuture, chosenExpiry) {
      future.offer(
        futureChoices(
          (each, product) => hasFlexibleExpiries(each, product) || each.latest_expiry >= today(),
        ),
      );
      if (chosenFuture) future.set(chosenFuture);
      await refresh(chosenExpiry);
    },
  };
}

/** The future, expiry and strike of a standard option. The strikes now listed are shown as a hint. */
export function standardTerms() {
  let listings = [];
  const { future, expiry, refresh } = futureAndExpiry(async (symbol) => {
    listings = await listedExpiries(symbol);
    return listings.map((each) => expiryChoice(each.expiry, each.kind));
  });
  const strike = decimalField("strike", "Strike");
  expiry.control.addEventListener("change", () => {
    const strikes = listings.find((each) => each.expiry === expiry.text())?.strikes ?? [];
    strike.control.placeholder = strikes.length ? `listed: ${strikes[0]} to ${strikes.at(-1)}` : "";
  });
  future.offer(futureChoices((each) => each.latest_expiry >= today()));
  refresh();
  return [future, expiry, strike];
}

export const standardSymbol = (values) => symbolOf({ right: "C", ...values, style: "A" });
