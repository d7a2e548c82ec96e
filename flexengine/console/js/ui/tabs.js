// Tabs, as the ARIA authoring guide has them: one stop for Tab, and the arrow keys between them.

import { button, el, uniqueId } from "./dom.js";
import { changedByUser } from "./redraw.js";

/** `entries` are `{title, node, badge}`; a false one is left out. */
export function tabs(label, entries) {
  const items = entries.filter(Boolean).map((entry) => {
    const [tabId, panelId] = [uniqueId(), uniqueId()];
    const attributes = { role: "tab", id: tabId, "aria-controls": panelId };
    const tab = button([entry.title, entry.badge], () => open(entry.title), attributes);
    const body = el(
      "div.tabpanel",
      { role: "tabpanel", id: panelId, "aria-labelledby": tabId },
      entry.node,
    );
    return { ...entry, tab, body };
  });
  const list = el(
    "div.tabs",
    { role: "tablist", "aria-label": label, onkeydown: move },
    items.map((item) => item.tab),
  );

  /** Shows the tab with this title, and returns its panel if there is one. */
  function open(title) {
    const chosen = items.find((item) => item.title === title);
    for (const item of chosen ? items : []) {
      item.tab.ariaSelected = item === chosen;
      item.tab.tabIndex = item === chosen ? 0 : -1;
      item.body.hidden = item !== chosen;
    }
    changedByUser("tabs");
    return chosen?.body;
  }

  function move(event) {
    const from = items.findIndex((item) => item.tab === event.target);
    const to = { ArrowRight: from + 1, ArrowLeft: from - 1, Home: 0, End: -1 }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    const item = items.at(to % items.length);
    open(item.title);
    item.tab.focus();
  }

  open(items[0].title);
  const titles = items.map((item) => item.title);
  return { list, bodies: items.map((item) => item.body), titles, open };
}

/** A panel whose title is a row of tabs. */
export function tabbedPanel(label, kind, entries) {
  const { list, bodies, open } = tabs(label, entries);
  const header = el("header", {}, list);
  return { node: el(`section.panel.${kind}`, { "aria-label": label }, header, bodies), open };
}
