// Ticking the numbers of an objective that are known prices. They become the model's offset.

import { button, field, fill, h, note, numberBox, row, select } from "../dom.js";
import { longList } from "../long-list.js";
import { quantity, stated, sum } from "../notation.js";
import { own } from "../offset.js";
import { around, inputFields } from "./input-fields.js";

const KINDS = [["input", "An input"], ["minus", "Minus an input"], ["constant", "A constant"]];

/** The inputs that a price depends on. `weather=wet` stands for a word of `weather`. */
function inputsIn(price, inputs) {
  const terms = typeof price === "string" ? [price] : Object.keys(price.inputs ?? {});
  return terms.map((term) => (own(inputs, term) ? term : Object.keys(inputs).find((name) => term.startsWith(`${name}=`))));
}

/** How a price of `previous` is put in the form. One that no other kind can state is `kept`. */
function startFrom(price, previous) {
  if (typeof price === "number") return { kind: "constant", constant: price };
  const terms = typeof price === "string" ? [[price, 1]] : Object.entries(price.inputs);
  const [name, factor] = terms[0] ?? [];
  const input = terms.length === 1 && !price.constant && Math.abs(factor) === 1 && own(previous.inputs, name);
  if (input?.low != null) return { kind: factor > 0 ? "input" : "minus", name, range: [input.low, input.high] };
  return { kind: "kept", kept: price, inputs: inputsIn(price, previous.inputs).map((each) => [each, previous.inputs[each]]) };
}

function priceLine(variable, inFile, start = { kind: inFile < 0 ? "minus" : "input" }) {
  const title = `price of ${variable}`;
  const input = inputFields(title, start.name ?? `${variable}_price`, start.range ?? around(start.kind === "minus" ? -inFile : inFile));
  const constant = numberBox(start.constant ?? inFile, { required: true, "aria-label": `Constant ${title}` });
  const kind = select([...KINDS, ...(start.kept ? [["kept", "As before"]] : [])], start.kind, { "aria-label": `Kind of ${title}`, oninput: draw });
  const details = h("div", { class: "details" });
  const varies = () => kind.value === "input" || kind.value === "minus";
  let negated = start.kind === "minus";

  function draw() {
    if (varies() && negated !== (kind.value === "minus")) {
      negated = !negated;
      [input.low.value, input.high.value] = [input.high, input.low].map(({ value }) => value && -value);
    }
    const differs = (start.constant ?? inFile) !== inFile && note(`The file has ${stated(inFile)}.`);
    fill(details, varies() ? input.elements : kind.value === "kept" ? h("p", {}, quantity(start.kept)) : [field("Price", constant), differs]);
  }

  draw();
  const price = () => ({ input: input.name(), minus: { inputs: { [input.name()]: -1 } }, constant: constant.valueAsNumber, kept: start.kept })[kind.value];
  return {
    element: h("div", { class: "price" }, h("span", {}, title), field("It is", kind), details),
    price,
    fields: () => (varies() ? [input] : []),
    kept: () => (kind.value === "kept" ? start.inputs : []),
  };
}

/** The prices of `previous`, the model being replaced, start ticked. `onTicked` gets the variables that have one. */
export function pricesForm({ model, objective }, { previous, onTicked }) {
  const [ticked, carried] = [new Map(), new Map()];
  const chosen = h("div", { class: "scroll marks" });
  const inFile = (name) => own(objective, name) ?? 0;
  const tick = (name, start) => ticked.has(name) || ticked.set(name, priceLine(name, inFile(name), start));
  const untick = (name) => ticked.delete(name);

  function change(how, variables) {
    variables.forEach(({ name }) => how(name));
    fill(chosen, [...ticked.values()].map((line) => line.element));
    chosen.hidden = !ticked.size;
    list.redraw();
    onTicked?.([...ticked.keys()]);
  }

  function box(name) {
    const onchange = ({ target }) => change(target.checked ? tick : untick, [{ name }]);
    const control = h("input", { type: "checkbox", checked: ticked.has(name), "aria-label": `The price of ${name} is known`, "data-key": `price ${name}`, onchange });
    return h("label", { class: "tick" }, control, stated(inFile(name)));
  }
  const list = longList("prices", model.variables, (some) => h("p", {}, sum(Object.fromEntries(some.map(({ name }) => [name, 1])), box)), 12);

  /** Each price of `previous` follows its variable to the name that it has now. */
  function carry(renames) {
    for (const [before, price] of Object.entries(previous?.offset ?? {})) {
      const now = Object.hasOwn(renames, before) ? renames[before] : before;
      if (carried.has(before) && carried.get(before).now === now) continue;
      if (carried.get(before)?.ticks) untick(carried.get(before).now);
      const ticks = !ticked.has(now) && model.variables.some(({ name }) => name === now);
      if (ticks) tick(now, startFrom(price, previous));
      carried.set(before, { now, ticks });
    }
    change(tick, []);
  }

  carry({});
  const element = [
    note(
      "If a number of the objective is a price that you know, such as the day's market price, tick it. It may be a constant, or an input with a column in your table. ",
      "What is learned is then in the same money. Prices with one name vary together.",
    ),
    list.element,
    list.long && row(button("Tick the prices of all found", () => change(tick, list.found())), button("Untick these prices", () => change(untick, list.found()))),
    chosen,
  ];
  return {
    element,
    carry,
    offset: () => Object.fromEntries([...ticked].map(([name, line]) => [name, line.price()])),
    fields: () => [...ticked.values()].flatMap((line) => line.fields()),
    keptInputs: () => Object.fromEntries([...ticked.values()].flatMap((line) => line.kept())),
  };
}
