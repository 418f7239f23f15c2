// What is known about the costs beforehand: their signs, some values, and a first guess.

import { button, checkbox, field, h, note, numberBox, select, table } from "../dom.js";
import { longList } from "../long-list.js";
import { stated } from "../notation.js";
import { capital, costNoun } from "../wording.js";

const SIGNS = [["", "Not known"], ["positive", "Above 0"], ["nonnegative", "0 or above"], ["negative", "Below 0"], ["nonpositive", "0 or below"]];
const EACH = "each";

export const weightNames = ({ criteria, variables }) =>
  Object.keys(criteria).length ? Object.keys(criteria) : variables.map((variable) => variable.name);

/** `objective` is that of the model's file, if it has one. */
export function priorForm(model, objective) {
  const { prior } = model;
  const noun = costNoun(model);
  const own = (named, name) => (named && Object.hasOwn(named, name) ? named[name] : null);
  const separate = prior.sign != null && typeof prior.sign === "object";
  const sign = select([...SIGNS, [EACH, "Set one by one"]], separate ? EACH : (prior.sign ?? ""), { onchange: () => list.redraw() });
  const lines = weightNames(model).map((name) => ({
    name,
    inFile: own(objective, name) ?? 0,
    sign: select(SIGNS, (separate ? own(prior.sign, name) : prior.sign) ?? "", { "aria-label": `Sign of ${name}` }),
    known: numberBox(own(prior.known, name), { "aria-label": `Known ${noun} of ${name}` }),
    guess: numberBox(own(prior.reference, name), { "aria-label": `Reference for ${name}` }),
  }));

  function line({ name, inFile, known, guess, sign: its }) {
    const take = button(`Use ${stated(inFile)}`, () => (known.value = inFile), { class: "quiet", "aria-label": `Use the file's ${stated(inFile)} for ${name}` });
    const cells = [sign.value === EACH && its, [known, objective && take], guess];
    return h("tr", {}, h("th", { scope: "row", class: "name", title: name }, name), cells.map((cell) => cell && h("td", {}, cell)));
  }
  const headings = () => [noun === "weight" ? "Criterion" : "Variable", sign.value === EACH && "Sign", `Known ${noun}`, "Reference"];
  const list = longList(`${noun}s`, lines, (some) => h("div", { class: "scroll tall prior" }, table(headings(), some.map(line))));

  const takeAll = ({ target }) => lines.forEach(({ guess, inFile }) => (guess.value = target.checked ? inFile : ""));
  const filled = (key) => lines.filter((each) => each[key].value !== "");
  const numbers = (key) => Object.fromEntries(filled(key).map((each) => [each.name, each[key].valueAsNumber]));

  function read() {
    const guessed = filled("guess").length > 0;
    const blank = lines.find((each) => each.guess.value === "");
    if (guessed && blank) throw new Error(`The reference has no number for “${blank.name}”. Give one for every ${noun}, or for none.`);
    const signs = Object.fromEntries(filled("sign").map((each) => [each.name, each.sign.value]));
    return { ...prior, sign: sign.value === EACH ? signs : sign.value || null, known: numbers("known"), reference: guessed ? numbers("guess") : null };
  }

  const explained = (term, words) => note(h("strong", {}, term), words);
  const element = h(
    "div",
    { class: "columns" },
    h(
      "div",
      { class: "stack tight" },
      h("div", { class: "fields wide" }, field(`Sign of the ${noun}s`, sign)),
      explained(`Known ${noun}s`, ` are taken as certain. Decisions reveal only how ${noun}s compare, so give at least one to get the others in its units.`),
      explained("The reference", ` is your first guess at all ${noun}s, if you have one. The data may overrule it.`),
      objective && checkbox("Take the file's objective as the reference", h("input", { type: "checkbox", onchange: takeAll })),
    ),
    list.element,
  );
  return { element, read, title: capital(`what you know of the ${noun}s`) };
}
