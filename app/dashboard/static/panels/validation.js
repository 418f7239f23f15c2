// Which behavior predicts held-out decisions best. It takes a while, so it runs on request.

import { get } from "../api.js";
import { button, card, h, message, note, row, statusArea, table } from "../dom.js";
import { number, percent } from "../format.js";
import { action } from "../tasks.js";

const GUESSERS = { exact: "One exact cost", varying: "A cost that varies", baseline: "No program" };

export function validationPanel(model) {
  const output = statusArea();
  const stale = note("The estimate has changed since. Validate again to update this.");
  let [version, latest] = [Infinity, 0];
  stale.hidden = true;

  const validate = action(output, async () => {
    const answer = await get(`${model.path}/validation`);
    const line = ([key, words]) =>
      h(
        "tr",
        {},
        h("th", { scope: "row" }, words, key === model.behavior && " (this model)"),
        h("td", { class: "number" }, percent(answer[key].wrong)),
        h("td", { class: "number" }, number(answer[key].error)),
      );
    const lines = Object.entries(GUESSERS).filter(([key]) => answer[key]).map(line);
    version = answer.version;
    stale.hidden = latest <= version;
    return [
      table(["Predicted by", ["Wrong", "number"], ["Mean error", "number"]], lines),
      message(answer.best === model.behavior ? "good" : "warn", answer.message),
    ];
  });

  function show(estimate) {
    latest = estimate.version;
    stale.hidden = latest <= version;
  }

  const words = note("Fits on some experiments and predicts the others. It can take half a minute.");
  return { element: card("Validation", null, words, row(button("Validate", validate)), output, stale), show };
}
