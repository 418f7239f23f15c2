// What the data have established, in a sentence or two.

import { card, fill, h, note } from "../dom.js";
import { counted, numbersLike } from "../format.js";
import { inMoney, priced } from "../offset.js";
import { capital, costNoun } from "../wording.js";

const [MOST_CHAINS, LONGEST_CHAIN] = [4, 12];

/** The pairs, joined end to end, the longest first. They come in the order of their higher. */
function chains(order) {
  const [found, ending] = [[], new Map()];
  for (const [lower, higher] of order) {
    const chain = ending.get(lower)?.sort((a, b) => a.length - b.length).pop() ?? [lower];
    if (chain.length === 1) found.push(chain);
    chain.push(higher);
    ending.set(higher, [...(ending.get(higher) ?? []), chain]);
  }
  return found.sort((a, b) => b.length - a.length);
}

/** The order without some names, and with what was said through them. */
function without(order, names) {
  const [gone, below] = [new Set(names), new Map()];
  for (const [lower, higher] of order) {
    if (!below.has(higher)) below.set(higher, new Set());
    for (const each of gone.has(lower) ? (below.get(lower) ?? []) : [lower]) below.get(higher).add(each);
  }
  return [...below].flatMap(([higher, lowers]) => (gone.has(higher) ? [] : [...lowers].map((lower) => [lower, higher])));
}

const chainLine = (chain) => h("p", { class: "chain" }, chain.map((name, k) => [k > 0 && " < ", h("strong", {}, name)]));

/** Weights in the money of the known prices, or else in the units of one that is known. */
function exchangeRates(model, { cost }, money) {
  const unit = Object.keys(model.prior.known).find((name) => model.prior.known[name] > 0);
  const others = model.weights.filter((name) => !Object.hasOwn(model.prior.known, name));
  if (!(money || unit) || !others.length || others.length > LONGEST_CHAIN) return null;
  const values = others.map((name) => cost[name] / (money ? 1 : cost[unit]));
  const [text, prices] = [numbersLike(values, 2), priced(model)];
  const rates = others.map((name, k) => [k > 0 && ", ", h("strong", {}, name), ` ${text(values[k])}`, prices.includes(name) && " on top of its price"]);
  if (money) return h("p", {}, `In the money of the known prices, one unit of each ${model.sense === "max" ? "is worth" : "costs"} about: `, rates, ".");
  return h("p", {}, "Counted in ", h("strong", {}, unit), ", one unit of each weighs about: ", rates, ".");
}

export function findingPanel(model) {
  const body = h("div", { class: "stack tight" });
  const element = card("The finding", null, body);
  const noun = costNoun(model);
  element.hidden = true;

  function showCone(estimate, cone) {
    if (!estimate.experiments) {
      element.hidden = false;
      return fill(body, h("p", {}, "Nothing is learned yet. ", h("a", { href: "#add" }, "Add the decisions that you have observed"), "."));
    }
    // What is learned of a variable with a price is only a part of its cost.
    const order = without(cone.order, priced(model));
    // Weights are in different units, so that their order says little.
    const shown = (model.weighted ? [] : chains(order)).slice(0, MOST_CHAINS).map((chain) => chain.slice(0, LONGEST_CHAIN));
    const rest = order.length - shown.reduce((pairs, chain) => pairs + chain.length - 1, 0);
    const rejected = cone.warnings.some(({ code }) => code === "poor_fit" || code === "sign_rejected");
    fill(
      body,
      rejected && h("p", {}, "Nothing is established, because the decisions reject the model. The warnings say why."),
      shown.length > 0 && [
        shown.map(chainLine),
        note(`${capital(noun)}s from lower to higher, as far as the data establish their order.`, rest > 0 && ` Not shown: ${counted(rest, "further comparison")}.`),
      ],
      (model.weighted || inMoney(cone)) && !rejected && !cone.scale.startsWith("The scale is not fixed") && exchangeRates(model, estimate, inMoney(cone)),
      cone.most_useful && h("p", {}, `It would help most to know the ${noun} of `, h("strong", {}, cone.most_useful), ". ", h("a", { href: "#edit" }, "Enter it if you do"), "."),
    );
    element.hidden = !body.children.length;
  }

  return { element, showCone };
}
