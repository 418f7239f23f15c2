// Which behavior predicts held-out decisions best. It takes a while, so single posts do not start it.

import { get } from "../api.js";
import { button, card, fill, h, message, note, statusArea, table } from "../dom.js";
import { behaviorSwitch } from "../editing.js";
import { distanceText, percent } from "../format.js";
import { refresher } from "../tasks.js";
import { BEHAVIORS, capital } from "../wording.js";

const ENOUGH = 5; // experiments, for it to run by itself
const GUESSERS = { exact: BEHAVIORS.exact[0], varying: BEHAVIORS.varying[0], baseline: "A plain guess, with no program", pooled: "One cost for all deciders", newcomers: "This model, for newcomers" };

function result(model, answer) {
  const line = ([key, words]) =>
    h(
      "tr",
      {},
      h("th", { scope: "row" }, key === "baseline" && model.ownPrograms ? capital(answer.guess) : words, key === model.behavior && " (this model)"),
      h("td", { class: "number" }, percent(answer[key].wrong)),
      h("td", { class: "number" }, model.network ? percent(answer[key].overlap) : distanceText(answer[key].error)),
    );
  const guessers = model.network ? { ...GUESSERS, baseline: "The shortest path" } : GUESSERS;
  const lines = Object.entries(guessers).filter(([key]) => answer[key]).map(line);
  const { advised } = answer;
  const other = advised !== null && advised !== model.behavior;
  return [
    table(["Predicted by", ["Wrong", "number"], [model.network ? "Overlap" : "Mean error", "number"]], lines),
    message(advised === model.behavior ? "good" : "warn", h("p", {}, answer.message), other && behaviorSwitch(model, advised)),
  ];
}

export function validationPanel(model) {
  const [output, errors] = [statusArea(), statusArea()];
  const stale = note("The estimate has changed since. Validate again to update this.");
  const control = button("Validate", () => control.ariaBusy || validate());
  let [version, latest] = [Infinity, 0];
  let due = true;

  function mark() {
    stale.hidden = latest <= version;
  }

  const validate = refresher(errors, async () => {
    version = Infinity;
    mark();
    control.ariaBusy = true;
    fill(output, note("Validating… It can take half a minute."));
    try {
      const answer = await get(`${model.path}/validation`);
      version = answer.version;
      fill(output, result(model, answer));
    } catch (error) {
      fill(output);
      throw error;
    } finally {
      control.ariaBusy = null;
      mark();
    }
  });

  function show(estimate) {
    latest = estimate.version;
    element.hidden = !estimate.experiments;
    if (due && estimate.experiments >= ENOUGH) validate();
    due = false;
    mark();
  }

  const words = note("A fair test: it fits on some experiments, and predicts the others.");
  const element = card("Validation", control, words, output, stale, errors);
  return { element, show, renew: () => (due = true) };
}
