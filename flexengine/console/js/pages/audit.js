// The audit trail: the venue searches its journal, and shows only what this account may see.

import { withSymbols } from "../contracts/symbols.js";
import { button, el, facts, fill, panel, setText } from "../ui/dom.js";
import { checkField, dateField, searchBox, selectField } from "../ui/fields.js";
import { capitalised, counted, dateOf, day, sentence, spaced, time } from "../ui/format.js";
import { problemsOf } from "../ui/problems.js";
import { watch } from "../ui/redraw.js";
import { table } from "../ui/table.js";
import { EVENT_TYPES, describe } from "../venue/describe.js";
import { history } from "../venue/http.js";

const PAGE = 300;
const MOST_HELD = 10_000;
const TYPING_PAUSE_MS = 250;

const NOISY = /^(order_|futures_price_)/;

const typeName = (type) => capitalised(spaced(type));

const COLUMNS = [
  { title: "Seq", width: 5.5, kind: "number muted", text: (event) => event.seq },
  {
    title: "Time",
    width: 11.8,
    kind: "muted",
    text: (event) => `${day(dateOf(event.time))} ${time(event.time)}`,
  },
  {
    title: "What happened",
    kind: "wraps",
    text: describe,
    tone: (event) => event.type === "rejected" && "bad",
  },
];

function filters(onChange) {
  let timer = 0;
  const typed = () => {
    clearTimeout(timer);
    timer = setTimeout(onChange, TYPING_PAUSE_MS);
  };
  const search = searchBox("Search the audit trail", typed, "Account, series, id or note");
  const choices = [
    {
      value: EVENT_TYPES.filter((each) => !NOISY.test(each)).join(),
      label: "All but orders and prices",
    },
    ...EVENT_TYPES.map((value) => ({ value, label: typeName(value) })),
  ];
  const type = selectField("type", "Type", {
    prompt: "Every type",
    optional: true,
    choices,
  }).control;
  const date = dateField("date", "Day", { optional: true }).control;
  [type.ariaLabel, date.ariaLabel] = ["Type of event", "Day"];
  const hideQuotes = checkField("hide_quotes", "Hide quotes");
  for (const control of [type, date, hideQuotes.control])
    control.addEventListener("change", onChange);
  search.classList.add("long");
  return {
    controls: [search, type, date, hideQuotes.node],
    values: () => ({
      search: withSymbols(search.value.trim()),
      type: type.value.split(","),
      date: date.value,
      quotes: hideQuotes.value() ? false : null,
    }),
  };
}

export function auditPage() {
  let [events, next, chosen, latest] = [[], null, null, 0];
  const wanted = filters(() => read());
  const status = el("span.muted", { role: "status" });
  const older = button("Look further back", () => read(next), { hidden: true });
  const record = el("dl.record");
  const list = table({
    label: "Events",
    columns: COLUMNS,
    key: (event) => event.seq,
    empty: "No events found.",
    selected: () => chosen?.seq,
    onSelect: choose,
  });

  function choose(event) {
    chosen = event;
    const written = (value) => (typeof value === "object" ? JSON.stringify(value) : String(value));
    fill(record, facts(Object.entries(event ?? {}).map(([name, value]) => [name, written(value)])));
    list.show(events);
  }

  async function read(before) {
    const asked = ++latest;
    setText(status, "Searching…");
    try {
      const found = await history({ ...wanted.values(), before, limit: PAGE });
      if (asked !== latest) return;
      events = [...(before ? events : []), ...found.events].slice(-MOST_HELD);
      next = found.next;
      older.hidden = !next;
      setText(
        status,
        `${counted(events.length, "event")}, newest first${next ? "; there may be older ones" : ""}`,
      );
      if (!before) list.node.scrollTop = 0;
      choose(before ? chosen : events[0]);
    } catch (error) {
      if (asked === latest) setText(status, sentence(problemsOf(error)[0].message));
    }
  }

  const tools = [wanted.controls, button("Refresh", () => read())];
  const trail = panel("Audit trail", { tools }, list.node, el("footer", {}, status, older));
  // The trail holds still while it is read, and starts afresh each time that the page is opened.
  watch(trail, ["tabs"], () => read());
  return el("div.page.with-aside", {}, trail, panel("As recorded", {}, record));
}
