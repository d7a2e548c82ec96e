// The sign-in page.

import { el } from "../ui/dom.js";
import { textField } from "../ui/fields.js";
import { fieldSet } from "../ui/form.js";

export const brand = (tag) =>
  el(`${tag}.brand`, {}, el("img", { src: "icon.svg", alt: "" }), "flexengine");

/** `onToken(token)` is called for each attempt, and `fail(message)` says why one did not work. */
export function signInPage(onToken) {
  const token = textField("token", "Token", { span: 6 });
  token.control.type = "password";
  const set = fieldSet([token]);

  function onsubmit(event) {
    event.preventDefault();
    const { values, problems } = set.read();
    set.mark(problems);
    if (!problems.length) onToken(values.token);
  }

  const form = el(
    "form.panel",
    { novalidate: true, onsubmit },
    brand("h1"),
    el("p.muted", {}, "Flexible options on agricultural futures"),
    set.rows,
    el("button.primary", {}, "Sign in"),
    el(
      "p.muted",
      {},
      "No token? Whoever runs this venue can make one with ",
      el("code", {}, "flexengine token"),
      ".",
    ),
  );
  return {
    node: el("main.sign-in", {}, form),
    focus: token.focus,
    fail: (message) => set.mark([{ field: "token", message }]).focus(),
  };
}
