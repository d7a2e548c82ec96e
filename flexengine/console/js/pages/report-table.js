// Any of the venue's reports as a table, laid out from what its columns hold.

import { capitalised, grouped, padded, spaced, time } from "../ui/format.js";
import { table } from "../ui/table.js";

const NAMES = /account|buyer|seller|owner|member|official|note|id$/;
const REM_PER_LETTER = 0.56;
const PADDING_REM = 1.6;
const MOST_LETTERS = 30;
// It takes up the spare width, so that the other columns stay together.
const FILLER = { title: "" };

const isNumber = (value) => /^-?[\d.]+$/.test(value ?? "0");
const longest = (texts) => texts.reduce((most, text) => Math.max(most, text.length), 0);

function written(name, value) {
  if (typeof value === "boolean") return value ? "yes" : "no";
  return name === "time" && value ? time(value) : String(value ?? "");
}

/** Numbers get the same places, so that their points line up. Nothing is rounded. */
function linedUp(texts) {
  const step = `0.${"0".repeat(longest(texts.map((text) => text.split(".")[1] ?? "")))}`;
  return texts.map((text) => text && grouped(padded(text, step)));
}

function column(name, rows) {
  const title = capitalised(spaced(name));
  const isNumeric = rows.length && !NAMES.test(name) && rows.every((row) => isNumber(row[name]));
  const plain = rows.map((row) => written(name, row[name]));
  const texts = isNumeric && name !== "trade" ? linedUp(plain) : plain;
  const letters = Math.min(MOST_LETTERS, Math.max(title.length, longest(texts)));
  return {
    title,
    width: letters * REM_PER_LETTER + PADDING_REM,
    kind: isNumeric ? "number" : "",
    text: (index) => texts[index],
  };
}

export function reportTable({ title, columns, rows }) {
  const list = table({
    label: title,
    columns: [...columns.map((name) => column(name, rows)), FILLER],
    key: (index) => index,
    empty: "Nothing to report for this day.",
  });
  list.show([...rows.keys()]);
  return list.node;
}
