// Building and changing elements. Text only ever enters the page as text nodes.

let lastId = 0;

export const uniqueId = () => `e${++lastId}`;

/** `el("p.note", {role: "status", onclick}, ...children)`. Null and false are left out. */
export function el(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const node = document.createElement(tag);
  if (classes.length) node.className = classes.join(" ");
  return populate(node, attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return populate(
    document.createElementNS("http://www.w3.org/2000/svg", tag),
    attributes,
    children,
  );
}

function populate(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (!isGiven(value)) continue;
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else node.setAttribute(name, value === true ? "" : value);
  }
  return fill(node, children);
}

export function fill(node, ...children) {
  node.replaceChildren(...children.flat(Infinity).filter(isGiven));
  return node;
}

const isGiven = (value) => value !== null && value !== undefined && value !== false;

// These two write only a change, so an unchanged cell costs no layout and is not read out again.
export function setText(node, value) {
  const text = String(value ?? "");
  if (node.textContent !== text) node.textContent = text;
}

export function setAttribute(node, name, value) {
  if (!isGiven(value)) node.removeAttribute(name);
  else if (node.getAttribute(name) !== String(value)) node.setAttribute(name, value);
}

export const button = (label, onclick, attributes = {}) =>
  el("button", { type: "button", onclick, ...attributes }, label);

/** A titled region of the screen. `tools` sit at the right of its title. */
export function panel(title, { tools = [], kind = "" }, ...body) {
  const id = uniqueId();
  return el(
    `section.panel${kind && `.${kind}`}`,
    { "aria-labelledby": id },
    el("header", {}, el("h2", { id }, title), el("div.tools", {}, tools)),
    body,
  );
}

export const facts = (pairs) =>
  pairs.map(([name, value]) => el("div", {}, el("dt", {}, name), el("dd", {}, value)));
