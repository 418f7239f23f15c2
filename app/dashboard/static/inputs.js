// Form controls for a model's inputs.

import { h, options } from "./dom.js";

function typical({ low, high, integer, values }) {
  if (values) return values[Math.floor(values.length / 2)];
  return integer ? Math.round((low + high) / 2) : Number(((low + high) / 2).toPrecision(6));
}

/** Without the digits that nobody would type. */
const short = (value) => (typeof value === "string" || Number.isInteger(value) ? value : Number(value.toPrecision(7)));

function control(input) {
  if (input.categories) return h("select", {}, options(input.categories.map((word) => [word, word])));
  const title = `Usually ${input.low} to ${input.high}`;
  return h("input", { type: "number", step: "any", required: true, value: typical(input), title });
}

/** `boxes` are [name, control] pairs. */
export function inputControls(model) {
  const boxes = Object.entries(model.inputs).map(([name, input]) => [name, control(input)]);
  const read = () => Object.fromEntries(boxes.map(([name, box]) => [name, box.valueAsNumber ?? box.value]));
  const write = (values) => boxes.forEach(([name, box]) => (box.value = short(values[name])));
  return { boxes, read, write };
}
