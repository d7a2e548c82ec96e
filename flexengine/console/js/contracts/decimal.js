// Exact arithmetic on decimal strings, so that no binary float holds a price or a sum of dollars.

const power = (places) => 10n ** BigInt(places);

/** A decimal string or a whole number, as `units` in its last decimal place. */
function parse(decimal) {
  const [digits, exponent = 0] = String(decimal).split(/e/i);
  const [whole, fraction = ""] = digits.split(".");
  const [units, places] = [BigInt(whole + fraction), fraction.length - Number(exponent)];
  return places < 0 ? { units: units * power(-places), places: 0 } : { units, places };
}

function write(units, places) {
  const digits = String(units < 0n ? -units : units).padStart(places + 1, "0");
  const point = digits.length - places;
  const fraction = digits.slice(point).replace(/0+$/, "");
  return `${units < 0n ? "-" : ""}${digits.slice(0, point)}${fraction && `.${fraction}`}`;
}

/** Both numbers in units of one size, and then that size's decimal places. */
function aligned(one, other) {
  const parsed = [parse(one), parse(other)];
  const places = Math.max(parsed[0].places, parsed[1].places);
  return [...parsed.map((each) => each.units * power(places - each.places)), places];
}

export function add(one, other) {
  const [left, right, places] = aligned(one, other);
  return write(left + right, places);
}

export function multiply(...factors) {
  const parsed = factors.map(parse);
  return write(
    parsed.reduce((product, each) => product * each.units, 1n),
    parsed.reduce((places, each) => places + each.places, 0),
  );
}

/** The quotient to this many decimal places. A half is rounded away from zero. */
export function divide(dividend, divisor, places) {
  const [top, bottom] = aligned(dividend, divisor);
  const halves = (2n * top * power(places)) / bottom;
  return write((halves + (halves < 0n ? -1n : 1n)) / 2n, places);
}

/** The greatest multiple of `step` that is not above the number. */
export function floorToStep(decimal, step) {
  const [units, size, places] = aligned(decimal, step);
  return write(units - (((units % size) + size) % size), places);
}

export function compare(one, other) {
  const [left, right] = aligned(one, other);
  return Number(left > right) - Number(left < right);
}

export const signOf = (decimal) => compare(decimal, 0);
export const negate = (decimal) => multiply(decimal, -1);
export const absolute = (decimal) => multiply(decimal, signOf(decimal));
export const subtract = (one, other) => add(one, negate(other));
export const sum = (decimals) => decimals.reduce((total, each) => add(total, each), "0");
export const rounded = (decimal, places) => divide(decimal, 1, places);
export const placesOf = (decimal) => parse(decimal).places;

/** With no spare zeros, as the venue writes a number in a symbol. */
export const plain = (decimal) => multiply(decimal);
