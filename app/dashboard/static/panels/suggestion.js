// The experiment to run next, ready to copy or download.

import { get } from "../api.js";
import { button, card, fill, h, message, note, options, row, save, state, statusArea, valueList } from "../dom.js";
import { distanceText, number } from "../format.js";
import { action, refresher } from "../tasks.js";
import { deciderBox } from "./deciders.js";

export const STRATEGIES = [["design", "Most informative (design)"], ["asp", "Adaptive sampling (asp)"], ["asp_global", "Adaptive sampling over all inputs (asp_global)"], ["random", "Random"]];

/** A spreadsheet must not take a name for a formula, wherever it splits the line. */
function csvCell(name) {
  const guarded = name.replace(/(^|[;\t\r\n])(?='*[ "]*[=+\-@\uff1d\uff0b\uff0d\uff20])/g, "$1'");
  return `"${guarded.replaceAll('"', '""')}"`;
}

async function copy(text) {
  if (navigator.clipboard) return navigator.clipboard.writeText(text);
  // Browsers offer that API only over HTTPS and on localhost.
  const area = document.body.appendChild(h("textarea", { class: "unseen" }, text));
  area.select();
  const copied = document.execCommand("copy");
  area.remove();
  if (!copied) throw new Error("This browser does not allow copying. Download the table instead.");
}

export function suggestionPanel(model, tryInputs, onSuggested) {
  const title = "Next experiment";
  const names = Object.keys(model.inputs);
  if (!names.length) {
    const words = "This model has no inputs to choose. Give a model inputs to be told which experiment teaches most.";
    return { element: card(title, null, state(words)), show() {} };
  }
  const body = h("div", { class: "stack" }, state("Looking for the most useful experiment…"));
  const [errors, output] = [statusArea(), statusArea()];
  const strategy = h("select", { "aria-label": "Strategy", onchange: () => show() }, options(STRATEGIES));
  strategy.value = model.strategy;
  const decider = deciderBox(model, { onchange: () => show() });
  let inputs;

  const copyJson = action(output, async () => {
    await copy(JSON.stringify({ inputs, decider: decider.read() }, null, 2));
    return note("Copied. Add the observations and post it.");
  });
  const saveTable = () => {
    const header = [...names, ...model.names].map(csvCell);
    const values = [...names.map((name) => (model.inputs[name].categories ? csvCell(inputs[name]) : inputs[name])), ...model.names.map(() => "")];
    if (model.deciders) [header, values].forEach((line, k) => line.push(csvCell(k ? decider.box.value : "invlp:decider")));
    save(new Blob([`\ufeff${header}\r\n${values}\r\n`], { type: "text/csv" }), `${model.name}-next.csv`);
    fill(output, note("Fill in the observed decision and upload the table above."));
  };
  const actions = row(button("Copy as JSON", copyJson), button("Download as CSV", saveTable), button("Predict it", () => tryInputs(inputs)));
  actions.hidden = true;

  const show = refresher(errors, async () => {
    const suggestion = await get(`${model.path}/suggest`, { strategy: strategy.value, decider: decider.read() });
    inputs = suggestion.inputs;
    onSuggested(inputs);
    const worth = `If you can choose the situation, try this one. It is expected to teach ${distanceText(suggestion.information, 2)} bits; one bit answers one yes-or-no question.`;
    fill(
      body,
      suggestion.exhausted ? message("good", suggestion.message.replace("the admissible set", "the ranges")) : note(worth, suggestion.message && ` ${suggestion.message}`),
      valueList("Suggested inputs", names.map((name) => [name, number(inputs[name], 4)])),
      suggestion.eta_bound != null && note(`Its score η is ${number(suggestion.eta, 4)}. At the same sampled cost, no permitted inputs score above ${number(suggestion.eta_bound, 4)}.`),
    );
    fill(output);
    actions.hidden = false;
  });

  return { element: card(title, strategy, decider.element, body, actions, output, errors), show };
}
