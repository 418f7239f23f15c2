// Which of a model's experiments count.

import { field, h, numberBox, select } from "../dom.js";

const KINDS = [
  ["all", "All of them"],
  ["auto", "Those since the cost last changed"],
  ["count", "A number of the latest"],
  ["duration", "Those of a recent period"],
];
const UNITS = [["s", "seconds"], ["min", "minutes"], ["h", "hours"], ["d", "days"], ["w", "weeks"]];

export function memoryForm({ memory = "all" }) {
  const [span, length = 90, unit = "d"] = /^([\d.]+) ?([a-z]+)$/.exec(memory) ?? [];
  const counts = typeof memory === "number";
  const kind = select(KINDS, counts ? "count" : span ? "duration" : memory);
  const [count, amount, units] = [numberBox(counts ? memory : 100, { required: true, min: 1, step: 1 }), numberBox(Number(length), { required: true, min: 0 }), select(UNITS, unit)];
  const boxes = [["count", "How many", count], ["duration", "How long, back from the latest date", amount], ["duration", "Unit of time", units]];
  const fields = boxes.map(([, title, box]) => field(title, box));
  kind.onchange = () => boxes.forEach(([of, , box], k) => (fields[k].hidden = box.disabled = of !== kind.value));
  kind.onchange();

  const read = () => ({ count: count.valueAsNumber, duration: `${amount.valueAsNumber}${units.value}` })[kind.value] ?? kind.value;
  return { element: h("div", { class: "tiles" }, field("Experiments that count", kind), fields), read };
}
