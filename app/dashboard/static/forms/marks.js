// Ticking the numbers of a program that vary. Each becomes an input, with a name and a range.

import { button, checkbox, fill, h, note, row, step } from "../dom.js";
import { longList } from "../long-list.js";
import { formulas, limited, stated, sum } from "../notation.js";
import { around, declared, inputFields } from "./input-fields.js";
import { pricesForm } from "./prices.js";

const sidesOf = (constraint) => ["lower", "upper", "equals"].filter((key) => constraint[key] != null);

// A slot is a number's place in a model: its `path`, its `title` in words, and its input's default `name`.
function sideSlot(constraint, key, variables) {
  const { name } = constraint;
  const path = ["constraints", name, key];
  if (sidesOf(constraint).length > 1) return { path, title: `${key} side of ${name}`, name: `${name}_row-${key}` };
  return { path, title: `right side of ${name}`, name: variables.has(name) ? `${name}_rhs` : name };
}
const boundSlot = ({ name }, key) => ({ path: ["variables", name, key], title: `${key} bound of ${name}`, name: `${name}_${key}` });
const coefficientSlot = ({ name }, variable) => ({
  path: ["constraints", name, "coefficients", variable],
  title: `coefficient of ${variable} in ${name}`,
  name: `${name}_${variable}_coef`,
});

function holderOf(model, [list, name, ...keys]) {
  const owner = model[list].find((each) => each.name === name);
  return keys.length > 1 ? owner?.coefficients : owner;
}
const valueAt = (model, path) => holderOf(model, path)?.[path.at(-1)];

/** Numbers that are inputs in `previous`, the model being replaced, start ticked. `onTicked` is that of the prices. */
export function marksForm(found, { previous, onTicked }) {
  const { model } = found;
  const prices = pricesForm(found, { previous, onTicked });
  const variables = new Set(model.variables.map((variable) => variable.name));
  const ticked = new Map();
  const keyOf = (slot) => JSON.stringify(slot.path);
  const [chosen, count] = [h("div", { class: "scroll marks" }), h("p", { class: "note", role: "status" })];

  function tick(slot, name = slot.name, range = around(valueAt(model, slot.path))) {
    if (ticked.has(keyOf(slot))) return;
    const input = inputFields(slot.title, name, range);
    ticked.set(keyOf(slot), { slot, input, element: h("div", { class: "mark" }, h("span", {}, slot.title), input.elements) });
  }

  function listTicked() {
    fill(chosen, [...ticked.values()].map((mark) => mark.element));
    fill(count, ticked.size
      ? `${ticked.size} ticked. Give each the name of its column in your table, and its usual range. Numbers with one name vary together.`
      : "Nothing is ticked yet. If no price varies either, every decision is the same, and little can be learned.");
  }

  function box(slot, value, absent) {
    const onchange = ({ target }) => {
      if (target.checked) tick(slot);
      else ticked.delete(keyOf(slot));
      listTicked();
    };
    const control = h("input", { type: "checkbox", checked: ticked.has(keyOf(slot)), "aria-label": `The ${slot.title} varies`, onchange });
    return h("label", { class: "tick" }, control, value == null ? absent : stated(value));
  }

  const coefficients = h("input", { type: "checkbox", onchange: () => rows.redraw() });
  function constraintLine({ constraint }) {
    const factor = coefficients.checked && ((name) => box(coefficientSlot(constraint, name), constraint.coefficients[name]));
    const side = (key) => box(sideSlot(constraint, key, variables), constraint[key]);
    return [constraint.name, limited(sum(constraint.coefficients, factor), constraint, side)];
  }
  const boundLine = (variable) => [
    variable.name,
    [box(boundSlot(variable, "lower"), variable.lower, "−∞"), " ≤ ", variable.name, " ≤ ", box(boundSlot(variable, "upper"), variable.upper, "∞")],
  ];
  const sideSlots = (constraint) => sidesOf(constraint).map((key) => sideSlot(constraint, key, variables));

  if (previous) {
    const slots = [
      ...model.constraints.flatMap((each) => [...sideSlots(each), ...Object.keys(each.coefficients).map((name) => coefficientSlot(each, name))]),
      ...model.variables.flatMap((each) => [boundSlot(each, "lower"), boundSlot(each, "upper")]),
    ];
    for (const slot of slots) {
      const name = valueAt(previous, slot.path);
      const input = typeof name === "string" && previous.inputs[name];
      if (input) tick(slot, name, [input.low, input.high]);
      if (input && slot.path.length > 3) coefficients.checked = true;
    }
  }

  const items = model.constraints.map((constraint) => ({ constraint, name: constraint.name, words: Object.keys(constraint.coefficients).join(" ") }));
  const rows = longList("constraints", items, (some) => formulas(some.map(constraintLine)));
  const bounds = longList("bounds", model.variables, (some) => formulas(some.map(boundLine)));
  const inBulk = (change) => () => {
    rows.found().flatMap(({ constraint }) => sideSlots(constraint)).forEach((slot) => change(slot));
    rows.redraw();
    listTicked();
  };

  const fields = () => [...[...ticked.values()].map((mark) => mark.input), ...prices.fields()];

  /** The model, with an input in place of each ticked number, and the ticked prices as its offset. */
  function read() {
    const marked = structuredClone(model);
    for (const { slot, input } of ticked.values()) holderOf(marked, slot.path)[slot.path.at(-1)] = input.name();
    return { ...marked, inputs: { ...prices.keptInputs(), ...declared(fields(), model, previous) }, offset: prices.offset() };
  }

  listTicked();
  const bulk = rows.long && row(button("Tick the sides of all found", inBulk(tick)), button("Untick them", inBulk((slot) => ticked.delete(keyOf(slot)))));
  const varying = [
    note("Tick each number that differs from one decision to the next, such as a day's demand. These are the model's inputs."),
    h(
      "div",
      { class: "columns lopsided" },
      items.length > 0 && h("div", { class: "stack tight" }, h("div", { class: "row spread" }, h("h3", {}, "Constraints"), checkbox("Coefficients vary too", coefficients)), rows.element, bulk),
      h("div", { class: "stack tight" }, h("h3", {}, "Bounds"), bounds.element),
    ),
    h("div", { class: "stack tight" }, h("h3", {}, "Inputs"), count, chosen),
  ];
  const names = () => [...new Set([...Object.keys(prices.keptInputs()), ...fields().map((input) => input.name())])];
  return { element: [step("What varies", varying), step("Known prices", prices.element)], read, names, carry: prices.carry };
}
