// The model as it would be written on paper.

import { card, h, note } from "../dom.js";
import { longList } from "../long-list.js";
import { formulas, limited, quantity, stated, sum } from "../notation.js";
import { costNoun } from "../wording.js";

function section(title, words, items, draw) {
  if (!items.length) return null;
  const list = longList(title.toLowerCase(), items, (some) => formulas(some.map((item) => [item.name, draw(item)])));
  return h("div", { class: "stack tight", role: "group", "aria-label": title }, h("div", {}, h("h3", {}, title), note(words)), list.element);
}

function domain({ lower, upper, integer }) {
  if (integer && lower === 0 && upper === 1) return "0 or 1: no or yes";
  const limits =
    upper == null ? (lower == null ? "any number" : ["at least ", quantity(lower)])
    : lower == null ? ["at most ", quantity(upper)]
    : [quantity(lower), " to ", quantity(upper)];
  return [limits, integer && ", a whole number"];
}

function values({ categories, values: listed, low, high, integer }) {
  if (categories || listed) return `one of ${(categories ?? listed.map(stated)).join(", ")}`;
  return `${stated(low)} to ${stated(high)}${integer ? ", a whole number" : ""}`;
}

const sums = (rows) => rows.map((each, k) => ({ ...each, name: each.name ?? `c${k + 1}`, words: Object.keys(each.coefficients).join(" ") }));
const restriction = (each) => limited(sum(each.coefficients), each);
const named = (all) => sums(Object.entries(all).map(([name, coefficients]) => ({ name, coefficients })));

/** A model's program, or an experiment's own, which leaves its defaults out. */
export function programSections({ variables, constraints = [], criteria = {}, offset = {}, inputs = {} }) {
  const columns = variables.map((each) => ({ lower: 0, ...(typeof each === "string" ? { name: each } : each) }));
  const prices = Object.entries(offset).map(([name, price]) => ({ name, price }));
  return [
    section("Criteria", "What the decider cares about. How much each counts is learned.", named(criteria), (each) => sum(each.coefficients)),
    section("Known prices", "The offset: what is known of the objective, for one unit of each variable.", prices, (each) => quantity(each.price)),
    section("Constraints", "What every decision must obey.", sums(constraints), restriction),
    h(
      "div",
      { class: "columns" },
      section("Variables", "What is decided, and its bounds.", columns, domain),
      section("Inputs", "What differs from one decision to the next.", Object.entries(inputs).map(([name, input]) => ({ ...input, name })), values),
    ),
  ];
}

export function programPanel(model) {
  const noun = costNoun(model);
  const aim = h(
    "p",
    {},
    `The decider seeks the ${model.sense === "max" ? "highest" : "lowest"} ${model.weighted ? "weighted sum of the criteria" : `total ${noun}`}`,
    model.ownPrograms && [" ", model.weights.map((name, k) => [k > 0 && ", ", h("strong", {}, name)]), ", plus any known prices"],
    Object.keys(model.offset).length > 0 ? `. The known prices are a part of it, so the learned ${noun}s are in the same money.` : ".",
    Object.keys(model.inputs).length > 0 && [" Inputs are shown ", h("var", {}, "like this"), "."],
  );
  const element = card(
    "The program",
    null,
    aim,
    model.ownPrograms
      ? h("p", {}, "Each experiment has variables and constraints of its own. Open one under ", h("a", { href: "#experiments" }, "Experiments"), " to see its program.")
      : programSections(model),
    section("Restrictions on the inputs", "Suggestions obey these.", sums(model.input_constraints), restriction),
    section(`Restrictions on the ${noun}s`, "Known beforehand.", sums(model.prior.constraints), restriction),
  );
  return { element };
}
