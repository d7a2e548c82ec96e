// A table that holds only the rows in sight, so that its cost does not grow with its length.

import { el, setAttribute, setText, uniqueId } from "./dom.js";

const SPARE_ROWS = 4;

/**
 * A column is `{title, width, text(row), tone(row), bar(row), kind}`, or `{title, width, build(row)}`
 * for a cell of buttons. `bar` is a fraction to shade, and `kind` holds classes such as "number".
 * A column grows beyond its `width` to fit its cells. One of kind "wraps" takes two lines instead.
 * `refresh(cell, row)` keeps a built cell up to date. With `onSelect`, a click or the arrow keys choose a row.
 */
export function table({ label, columns, key, empty, rowClass, onSelect, selected }) {
  const shown = new Map();
  const [above, below] = [spacer(), spacer()];
  const body = el("tbody");
  const heading = el("tr", { "aria-rowindex": 1 }, columns.map(headingCell));
  const grid = el(
    "table",
    { "aria-label": label, tabindex: 0 },
    el("thead", {}, heading),
    above,
    body,
    below,
  );
  const nothing = el("p.empty", {}, empty);
  const node = el("div.table", { onscroll: draw }, grid, nothing);
  let rows = [];
  // Measured only on a resize, because reading a size in the middle of a draw forces a layout.
  let [height, rowHeight, scrolled] = [0, 1, 0];

  new ResizeObserver(() => {
    height = node.clientHeight;
    rowHeight = parseFloat(getComputedStyle(node).getPropertyValue("--row-height")) || 1;
    scrolled = node.scrollTop;
    draw();
  }).observe(node);

  if (onSelect) {
    grid.role = "grid";
    grid.addEventListener("keydown", move);
  }

  function draw(scroll) {
    if (scroll) scrolled = node.scrollTop;
    const count = Math.ceil(height / rowHeight) + 2 * SPARE_ROWS;
    const wanted = Math.floor(scrolled / rowHeight) - SPARE_ROWS;
    const first = Math.max(0, Math.min(wanted, rows.length - count));
    const inSight = rows.slice(first, first + count);
    const keys = new Set(inSight.map(key));
    for (const [id, line] of shown) {
      if (!keys.has(id)) drop(id, line);
    }
    let next = body.firstChild;
    inSight.forEach((row, index) => {
      const { tr } = update(row, first + index);
      if (tr === next) next = next.nextSibling;
      else body.insertBefore(tr, next);
    });
    above.rows[0].style.height = `${first * rowHeight}px`;
    below.rows[0].style.height = `${(rows.length - first - inSight.length) * rowHeight}px`;
    nothing.hidden = rows.length > 0;
    setAttribute(grid, "aria-rowcount", rows.length + 1);
    if (onSelect) setAttribute(grid, "aria-activedescendant", shown.get(selected())?.tr.id);
  }

  function drop(id, { tr }) {
    // The keyboard keeps its place when the row under it goes.
    if (tr.contains(document.activeElement)) grid.focus({ preventScroll: true });
    tr.remove();
    shown.delete(id);
  }

  function update(row, index) {
    const id = key(row);
    if (!shown.has(id)) shown.set(id, newLine(row));
    const line = Object.assign(shown.get(id), { row });
    setAttribute(line.tr, "class", rowClass?.(row) || null);
    setAttribute(line.tr, "aria-rowindex", index + 2);
    if (onSelect) setAttribute(line.tr, "aria-selected", String(id === selected()));
    columns.forEach((column, place) => updateCell(line.tr.cells[place], column, row));
    return line;
  }

  function newLine(row) {
    const cells = columns.map((column) => el("td", {}, column.build?.(row)));
    const line = { row, tr: el("tr", { id: uniqueId(), onmouseover: explainIfCut }, cells) };
    if (onSelect) line.tr.addEventListener("click", () => onSelect(line.row));
    return line;
  }

  function move(event) {
    const page = Math.max(1, Math.floor(height / rowHeight) - 2);
    const steps = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page };
    const step = { ...steps, Home: -Infinity, End: Infinity }[event.key];
    if (!step || !rows.length || event.target !== grid) return;
    event.preventDefault();
    const from = rows.findIndex((row) => key(row) === selected());
    const to = Math.max(0, Math.min(rows.length - 1, from + step));
    const lowest = (to + 2) * rowHeight - height;
    node.scrollTop = Math.min(to * rowHeight, Math.max(node.scrollTop, lowest));
    onSelect(rows[to]);
    draw();
  }

  return {
    node,
    focus: () => grid.focus(),
    setEmpty: (text) => setText(nothing, text),
    show(latest) {
      rows = latest;
      draw();
    },
  };
}

const spacer = () => el("tbody.spacer", { "aria-hidden": "true" }, el("tr"));

function headingCell({ title, hint, width, kind, build }) {
  const words = build ? el("span.unseen", {}, title) : title;
  const cell = el("th", { scope: "col", class: kind, title: hint }, words);
  if (width) cell.style.width = `${width}rem`;
  return cell;
}

function updateCell(cell, column, row) {
  setAttribute(cell, "class", [column.kind, column.tone?.(row)].filter(Boolean).join(" "));
  if (column.text) setText(cell, column.text(row));
  column.refresh?.(cell, row);
  if (column.bar) {
    const share = `${Math.round(100 * Math.max(0, Math.min(1, column.bar(row) || 0)))}%`;
    if (cell.style.getPropertyValue("--bar") !== share) cell.style.setProperty("--bar", share);
  }
}

function explainIfCut({ target }) {
  if (!target.matches("td")) return;
  setAttribute(target, "title", target.scrollWidth > target.clientWidth && target.textContent);
}
