// Light or dark. The system's choice holds until the user makes another.

import { button, setText } from "../ui/dom.js";
import { savedTheme } from "../ui/preferences.js";

const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
const current = () => savedTheme.get() ?? (systemIsDark.matches ? "dark" : "light");
const other = () => (current() === "dark" ? "light" : "dark");

export function applyTheme() {
  if (savedTheme.get()) document.documentElement.dataset.theme = savedTheme.get();
}

export function themeButton() {
  const relabel = () => setText(node, other() === "dark" ? "Dark theme" : "Light theme");
  const toggle = () => {
    savedTheme.set(other());
    applyTheme();
    relabel();
  };
  const node = button("", toggle, { class: "plain" });
  systemIsDark.addEventListener("change", relabel);
  relabel();
  return node;
}
