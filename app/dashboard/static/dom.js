// Building the page. Strings become text nodes, never markup.

import { plainly } from "./wording.js";

/** `on...` attributes are listeners. Attributes and children that are false or null are left out. */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  return fill(element, ...children);
}

/** Replace the children. Keyboard focus moves to the new element with the same `data-key`. */
export function fill(element, ...children) {
  const key = element.contains(document.activeElement) && document.activeElement.dataset.key;
  element.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
  if (key) element.querySelector(`[data-key="${CSS.escape(key)}"]`)?.focus({ preventScroll: true });
  return element;
}

export const button = (text, onclick, attributes = {}) =>
  h("button", { type: "button", onclick, ...attributes }, text);
export const note = (...text) => h("p", { class: "note" }, text);
export const state = (...text) => h("p", { class: "state" }, text);
export const badge = (tone, text, title) => h("span", { class: `badge ${tone}`, title }, text);
export const message = (tone, ...text) => h("div", { class: `message ${tone}` }, text);
export const field = (label, control) => h("label", { class: "field" }, h("span", {}, label), control);
export const row = (...children) => h("div", { class: "row" }, children);
export const statusArea = () => h("div", { class: "stack", role: "status" });
export const checkbox = (label, control) => h("label", { class: "check note" }, control, label);
export const numberBox = (value, attributes = {}) => h("input", { type: "number", step: "any", value, ...attributes });
export const warningsOf = (warnings) => warnings.map((warning) => message("warn", plainly(warning.message)));
export const step = (title, ...body) => h("div", { class: "stack step", role: "group", "aria-label": title }, h("h3", {}, title), body);

export function card(title, tools, ...body) {
  const head = h("div", { class: "row spread" }, h("h2", {}, title), tools);
  return h("section", { class: "card", "aria-label": title }, head, body);
}

/** `choices` are [value, text] pairs. */
export const options = (choices, chosen) => choices.map(([value, text]) => h("option", { value, selected: value === chosen }, text));
export const select = (choices, chosen, attributes = {}) => h("select", attributes, options(choices, chosen));

/** A region that the keyboard can scroll too. */
export const scroller = (label, kind, ...children) =>
  h("div", { class: `scroll ${kind}`, tabindex: 0, role: "group", "aria-label": label, "data-key": label }, children);

/** `headings` are texts or [text, class] pairs. */
export function table(headings, rows) {
  const cells = headings.filter(Boolean).map((heading) => {
    const [text, kind] = [heading].flat();
    return h("th", { scope: "col", class: kind }, text);
  });
  return h("table", {}, h("thead", {}, h("tr", {}, cells)), h("tbody", {}, rows));
}

export function valueList(label, pairs) {
  const items = pairs.map(([name, value]) => h("div", {}, h("dt", {}, name), h("dd", {}, value)));
  return scroller(label, "short", h("dl", { class: "values" }, items));
}

export function save(blob, filename) {
  const href = URL.createObjectURL(blob);
  h("a", { href, download: filename }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
