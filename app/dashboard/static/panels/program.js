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

export function programPanel(model) {
  const sums = (rows) => rows.map((each, k) => ({ ...each, name: each.name ?? `c${k + 1}`, words: Object.keys(each.coefficients).join(" ") }));
  const restriction = (each) => limited(sum(each.coefficients), each);
  const criteria = sums(Object.entries(model.criteria).map(([name, coefficients]) => ({ name, coefficients })));
  const inputs = Object.entries(model.inputs).map(([name, input]) => ({ ...input, name }));
  const total = model.weighted ? "weighted sum of the criteria" : `total ${costNoun(model)}`;
  const aim = h("p", {}, `The decider seeks the ${model.sense === "max" ? "highest" : "lowest"} ${total}.`, inputs.length > 0 && [" Inputs are shown ", h("var", {}, "like this"), "."]);
  const element = card(
    "The program",
    null,
    aim,
    section("Criteria", "What the decider cares about. How much each counts is learned.", criteria, (each) => sum(each.coefficients)),
    section("Constraints", "What every decision must obey.", sums(model.constraints), restriction),
    h(
      "div",
      { class: "columns" },
      section("Variables", "What is decided, and its bounds.", model.variables, domain),
      section("Inputs", "What differs from one decision to the next.", inputs, values),
    ),
    section("Restrictions on the inputs", "Suggestions obey these.", sums(model.input_constraints), restriction),
    section(`Restrictions on the ${costNoun(model)}s`, "Known beforehand.", sums(model.prior.constraints), restriction),
  );
  return { element };
}
