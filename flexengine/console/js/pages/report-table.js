// Any of the venue's reports as a table, laid out from its columns' types.

import { inUserTerms, instrumentName } from "../contracts/direction.js";
import { isStrategy } from "../contracts/strategies.js";
import { capitalised, grouped, padded, spaced, time } from "../ui/format.js";
import { table } from "../ui/table.js";

const REM_PER_LETTER = 0.56;
const PADDING_REM = 1.6;
// It takes up the spare width, so that the other columns stay together.
const FILLER = { title: "" };

const longest = (texts) => texts.reduce((most, text) => Math.max(most, text.length), 0);

function written(type, value) {
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (!value) return String(value ?? "");
  if (type === "time") return time(value);
  return String(value);
}

/** Numbers get the same places, so that their points line up. Nothing is rounded. */
function linedUp(texts) {
  const step = `0.${"0".repeat(longest(texts.map((text) => text.split(".")[1] ?? "")))}`;
  return texts.map((text) => text && grouped(padded(text, step)));
}

function column(name, type, rows) {
  const title = capitalised(spaced(name));
  const isNumeric = ["integer", "decimal"].includes(type);
  const cell = (row) =>
    name === "series" && isStrategy(row.series)
      ? instrumentName(row.series)
      : written(type, row[name]);
  const plain = rows.map(cell);
  const texts = isNumeric && name !== "trade" ? linedUp(plain) : plain;
  const letters = Math.max(title.length, longest(texts));
  // A narrow screen leaves out a column that says nothing, to make room for the others.
  const isBlank = rows.length > 0 && plain.every((text) => Number(text) === 0);
  return {
    title,
    width: letters * REM_PER_LETTER + PADDING_REM,
    kind: [isNumeric && "number", isBlank && "roomy"].filter(Boolean).join(" "),
    text: (index) => texts[index],
    tone: (index) => isNumeric && Number(plain[index]) === 0 && "muted",
  };
}

export function reportTable({ title, columns, types, rows }) {
  const shown = rows.map((row) => inUserTerms(row));
  const list = table({
    label: title,
    columns: [...columns.map((name, place) => column(name, types[place], shown)), FILLER],
    key: (index) => index,
    empty: "Nothing to report for this day.",
  });
  list.show([...rows.keys()]);
  return list.node;
}
