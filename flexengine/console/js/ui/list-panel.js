// A panel that is one table, kept up to date, with a filter if its rows can be put in words.

import { el, panel } from "./dom.js";
import { searchBox } from "./fields.js";
import { matches } from "./format.js";
import { changedByUser, watch } from "./redraw.js";
import { table } from "./table.js";

/** `rows()` is called again after any of `topics` changes. A false column or tool is left out. */
export function listPanel(
  title,
  { topics, rows, words, tools = [], above, note, columns, empty, ...rest },
) {
  const filter =
    words && searchBox(`Filter ${title.toLowerCase()}`, () => changedByUser(title), "Filter");
  const list = table({ label: title, columns: columns.filter(Boolean), ...rest });
  const node = panel(
    [title, note && el("span.count.quiet", {}, note)],
    { tools: [filter, tools] },
    above,
    list.node,
  );
  watch(node, [...topics, title], () => {
    const query = filter?.value.trim();
    list.setEmpty(query ? "Nothing matches the filter." : empty);
    list.show(query ? rows().filter((row) => matches(words(row), query)) : rows());
  });
  return node;
}
