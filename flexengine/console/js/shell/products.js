// Each product's state, always in sight: the RFQ window, the time left, and halts.

import { el, fill, setAttribute, setText } from "../ui/dom.js";
import { duration } from "../ui/format.js";
import { watch } from "../ui/redraw.js";
import { may, timeUntil } from "../venue/connection.js";
import { products } from "../venue/lists.js";
import { haltOrResume } from "./halts.js";

const until = (words, moment) => (moment ? `${words} ${duration(timeUntil(moment))}` : "");

export function productState(product) {
  const { session, window, flexible } = product;
  if (product.halted) return { text: "Halted", detail: "cancels only", tone: "bad" };
  if (session === "closed") {
    return { text: "Closed", detail: product.opens ? "for the day" : "all day", tone: "muted" };
  }
  if (session === "before_open") {
    return { text: "Pre-open", detail: until("opens in", product.opens), tone: "muted" };
  }
  if (window === "open") {
    return { text: "RFQs open", detail: until("for", product.window_shuts), tone: "good" };
  }
  if (window === "not_open") {
    return { text: "Queueing RFQs", detail: until("for", product.window_opens), tone: "" };
  }
  if (!flexible) return { text: "Standard only", detail: until("for", product.closes), tone: "" };
  return { text: "RFQs shut", detail: until("closes in", product.closes), tone: "" };
}

function card({ product, name }) {
  const [text, detail, action] = [el("strong"), el("span.muted"), el("div.action")];
  const title = el("div.name", {}, el("strong", {}, product), " ", name);
  const node = el("li", {}, title, action, el("div.state", {}, text, " ", detail));
  let wasHalted = null;
  function show(latest) {
    const state = productState(latest);
    setText(text, state.text);
    setText(detail, state.detail);
    setAttribute(node, "data-tone", state.tone);
    setAttribute(text, "class", state.tone);
    if (latest.halted !== wasHalted && may("halt")) {
      const hadFocus = action.contains(document.activeElement);
      fill(action, haltOrResume(latest));
      if (hadFocus) action.firstChild.focus();
    }
    wasHalted = latest.halted;
  }
  return { product, node, show };
}

export function productStrip() {
  const node = el("ul.products");
  const codes = (list) => list.map((each) => each.product).join();
  let cards = [];
  watch(node, ["products", "clock"], () => {
    const latest = products.get();
    if (codes(latest) !== codes(cards)) {
      cards = latest.map(card);
      fill(
        node,
        cards.map((each) => each.node),
      );
    }
    cards.forEach((each, place) => each.show(latest[place]));
  });
  return el("section", { "aria-label": "State of each product" }, node);
}
