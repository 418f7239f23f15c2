// A model's sums and limits as one would write them, with its inputs set off.

import { button, fill, h } from "./dom.js";

const MOST_TERMS = 12;

/** The model's own numbers are not rounded. */
export const stated = (value) => String(Number(value.toPrecision(12))).replace(/^-/, "−");

const input = (name) => h("var", {}, name);
const sign = (negative, first) => (first ? (negative ? "−" : "") : negative ? " − " : " + ");
const multiple = (factor, what, first) => [sign(factor < 0, first), Math.abs(factor) !== 1 && `${stated(Math.abs(factor))}\u00a0`, what];

export function quantity(value) {
  if (typeof value === "number") return stated(value);
  if (typeof value === "string") return input(value);
  const terms = Object.entries(value.inputs).map(([name, factor], k) => multiple(factor, input(name), k === 0));
  if (!terms.length) return stated(value.constant);
  return [terms, value.constant !== 0 && [sign(value.constant < 0), stated(Math.abs(value.constant))]];
}

function term(name, value, first) {
  if (typeof value === "number") return multiple(value, name, first);
  if (typeof value === "string") return [sign(false, first), input(value), " × ", name];
  const [only, ...others] = Object.entries(value.inputs);
  if (only && !others.length && !value.constant) return [multiple(only[1], input(only[0]), first), " × ", name];
  return [sign(false, first), "(", quantity(value), ") × ", name];
}

/** A long sum shows its first terms until it is opened. `factor` draws a coefficient otherwise. */
export function sum(coefficients, factor) {
  const entries = Object.entries(coefficients);
  const terms = (some) => some.map(([name, value], k) => (factor ? [sign(false, !k), factor(name), "\u00a0", name] : term(name, value, !k)));
  const element = h("span", { tabindex: entries.length > MOST_TERMS + 2 && "-1" });
  if (entries.length <= MOST_TERMS + 2) return fill(element, entries.length ? terms(entries) : "0");
  const more = button(`… ${entries.length - MOST_TERMS} more`, () => fill(element, terms(entries)).focus(), { class: "quiet" });
  return fill(element, terms(entries.slice(0, MOST_TERMS)), more);
}

/** `middle` between the limits that `sides` has. `side` draws the limit under a key. */
export function limited(middle, sides, side = (key) => quantity(sides[key])) {
  if (sides.equals != null) return [middle, " = ", side("equals")];
  if (sides.upper == null) return sides.lower == null ? [middle, " has no limits"] : [middle, " ≥ ", side("lower")];
  return [sides.lower != null && [side("lower"), " ≤ "], middle, " ≤ ", side("upper")];
}

/** `lines` are [name, content] pairs. */
export const formulas = (lines) =>
  h("dl", { class: "formulas" }, lines.map(([name, content]) => h("div", {}, h("dt", {}, name), h("dd", {}, content))));
