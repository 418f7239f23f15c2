// The name and the usual range of an input that takes the place of a file's number.

import { field, h, numberBox } from "../dom.js";

const SPREAD = 0.5; // of the file's value, on each side

export const around = (value) => [-1, 1].map((side) => (value ? Number((value + side * SPREAD * Math.abs(value)).toPrecision(12)) : null));

/** `title` says in words which number it is. */
export function inputFields(title, name, range) {
  const box = h("input", { required: true, maxlength: 255, value: name, "aria-label": `Name for the ${title}` });
  const [low, high] = ["Lowest", "Highest"].map((end, k) => numberBox(range[k], { required: true, "aria-label": `${end} ${title}` }));
  return { title, low, high, name: () => box.value.trim(), elements: [field("Name", box), field("From", low), field("To", high)] };
}

/** A model's `inputs`. Fields with one name make one input, which keeps what else it had in `previous`. */
export function declared(all, model, previous) {
  const variables = new Set(model.variables.map((variable) => variable.name));
  const inputs = new Map();
  for (const fields of all) {
    const [name, low, high] = [fields.name(), fields.low.valueAsNumber, fields.high.valueAsNumber];
    if (low > high) throw new Error(`The range of “${name}” starts above its end.`);
    if (variables.has(name)) throw new Error(`“${name}” is the name of a variable. Give the ${fields.title} another name.`);
    const shared = inputs.get(name) ?? { low, high };
    inputs.set(name, { ...previous?.inputs[name], low: Math.min(shared.low, low), high: Math.max(shared.high, high) });
  }
  return Object.fromEntries(inputs);
}
