// What is known about the costs beforehand: their signs, some values, and a first guess.

import { button, checkbox, field, fill, h, note, numberBox, select, table } from "../dom.js";
import { longList } from "../long-list.js";
import { stated } from "../notation.js";
import { own, priced } from "../offset.js";
import { capital, costNoun } from "../wording.js";

const SIGNS = [["", "Not known"], ["positive", "Above 0"], ["nonnegative", "0 or above"], ["negative", "Below 0"], ["nonpositive", "0 or below"]];
const EACH = "each";

export function weightNames({ criteria, variables, network, behavior }) {
  if (Object.keys(criteria).length) return Object.keys(criteria);
  return network && behavior === "varying" ? ["link"] : (network?.links ?? variables).map((each) => each.name);
}

/** `objective` is that of the model's file, if it has one. */
export function priorForm(model, objective) {
  const { prior } = model;
  const noun = costNoun(model);
  let prices = new Set(priced(model));
  const separate = prior.sign != null && typeof prior.sign === "object";
  const sign = select([...SIGNS, [EACH, "Set one by one"]], separate ? EACH : (prior.sign ?? ""), { onchange: () => list.redraw() });
  const lines = weightNames(model).map((name) => ({
    name,
    sign: select(SIGNS, (separate ? own(prior.sign, name) : prior.sign) ?? "", { "aria-label": `Sign of ${name}` }),
    known: numberBox(own(prior.known, name), { "aria-label": `Known ${noun} of ${name}` }),
    guess: numberBox(own(prior.reference, name), { "aria-label": `Reference for ${name}` }),
  }));

  // The file's number for a variable with a price is that price, so it leaves nothing to add.
  const fileValue = (name) => (prices.has(name) ? 0 : (own(objective, name) ?? 0));

  function line({ name, known, guess, sign: its }) {
    const inFile = fileValue(name);
    const take = button(`Use ${stated(inFile)}`, () => (known.value = inFile), { class: "quiet", "aria-label": `Use the file's ${stated(inFile)} for ${name}` });
    const cells = [sign.value === EACH && its, [known, prices.has(name) ? h("span", { class: "note" }, " on top of its price") : objective && take], guess];
    return h("tr", {}, h("th", { scope: "row", class: "name", title: name }, name), cells.map((cell) => cell && h("td", {}, cell)));
  }
  const headings = () => [noun === "weight" ? "Criterion" : "Variable", sign.value === EACH && "Sign", `Known ${noun}`, "Reference"];
  const list = longList(`${noun}s`, lines, (some) => h("div", { class: "scroll tall prior" }, table(headings(), some.map(line))));

  const takeAll = ({ target }) => lines.forEach(({ name, guess }) => (guess.value = target.checked ? fileValue(name) : ""));
  const filled = (key) => lines.filter((each) => each[key].value !== "");
  const numbers = (key) => Object.fromEntries(filled(key).map((each) => [each.name, each[key].valueAsNumber]));

  /** A variable that gets a price starts with nothing on top of it. */
  function setPrices(names) {
    const before = prices;
    prices = new Set(names);
    for (const { name, known, guess } of lines.filter((each) => before.has(each.name) !== prices.has(each.name))) {
      known.value = prices.has(name) ? 0 : "";
      if (guess.value !== "") guess.value = fileValue(name);
    }
    list.redraw();
    explain();
  }

  const whollyPriced = ({ name, known }) => prices.has(name) && known.valueAsNumber === 0;

  function read() {
    if (lines.every(whollyPriced)) throw new Error(`Every ${noun} is a known price, so nothing is left to learn. Empty the 0 of a known ${noun} to learn what comes on top of its price.`);
    const guessed = filled("guess").length > 0;
    for (const { guess } of guessed ? lines.filter(whollyPriced) : []) guess.value ||= 0;
    const blank = lines.find((each) => each.guess.value === "");
    if (guessed && blank) throw new Error(`The reference has no number for “${blank.name}”. Give one for every ${noun}, or for none.`);
    const signs = Object.fromEntries(filled("sign").filter((each) => !whollyPriced(each)).map((each) => [each.name, each.sign.value]));
    return { ...prior, sign: sign.value === EACH ? signs : sign.value || null, known: numbers("known"), reference: guessed ? numbers("guess") : null };
  }

  const explained = (term, words) => note(h("strong", {}, term), words);
  const aboutKnown = h("div");
  function explain() {
    const units =
      prices.size ? "The known prices give the units. A 0 says that the price is all there is; empty it to learn what comes on top."
      : Object.keys(model.offset).length ? "The known prices give the units, so you need give none."
      : `Decisions reveal only how ${noun}s compare, so ${model.variables.length ? "" : "unless the programs have known prices, "}give at least one to get the others in its units.`;
    fill(aboutKnown, explained(`Known ${noun}s`, ` are taken as certain. ${units}`));
  }

  explain();
  const element = h(
    "div",
    { class: "columns" },
    h(
      "div",
      { class: "stack tight" },
      h("div", { class: "fields wide" }, field(`Sign of the ${noun}s`, sign)),
      aboutKnown,
      explained("The reference", ` is your first guess at all ${noun}s, if you have one. The data may overrule it.`),
      objective && checkbox("Take the file's objective as the reference", h("input", { type: "checkbox", onchange: takeAll })),
    ),
    list.element,
  );
  return { element, read, setPrices, title: capital(`what you know of the ${noun}s`) };
}
