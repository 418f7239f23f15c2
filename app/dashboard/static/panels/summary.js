// The state of the estimate, and its warnings, in plain words.

import { get } from "../api.js";
import { fill, h, statusArea } from "../dom.js";
import { counted, number, percent, STATUS } from "../format.js";
import { refresher } from "../tasks.js";

function figure(title) {
  const [value, remark] = [h("dd", { class: "figure" }, "…"), h("dd", { class: "note" })];
  const element = h("div", { class: "card" }, h("dt", {}, title), value, remark);
  const set = (text, words) => {
    fill(value, text);
    fill(remark, words);
  };
  return { element, set };
}

const FIT = {
  optimal: ({ loss }) => `No cost explains the data better. Loss ${number(loss, 4)}.`,
  feasible: ({ loss, loss_bound }) => `Loss ${number(loss, 4)}; the best is at least ${number(loss_bound, 4)}.`,
  fitted: ({ variation }) => (variation == null ? FIT.empty() : `The costs vary by about ${percent(variation)} from one decision to the next.`),
  empty: () => "The costs shown come from the prior alone.",
};

export function summaryPanel(model) {
  const [count, fit, wrong] = ["Experiments", "Fit", "Expected wrong predictions"].map(figure);
  const warnings = h("ul", { class: "stack warnings", "aria-label": "Warnings" });
  const errors = statusArea();

  const findError = refresher(errors, async () => {
    const { prediction_error: error } = await get(`${model.path}/history`, { limit: 1 });
    if (error?.estimate == null) wrong.set("Unknown", "It takes more experiments to tell.");
    else if (error.irreducible >= 0.005) wrong.set(percent(error.estimate), `Of new decisions. More data could bring it to ${percent(error.irreducible)}.`);
    else wrong.set(percent(error.estimate), "Of new decisions. Stop when it is low enough.");
  });

  function show(estimate) {
    const size = `${counted(model.names.length, "variable")}, ${counted(model.constraints.length, "constraint")}.`;
    const remark = estimate.pending ? `${counted(estimate.pending, "change")} waiting to be applied.` : size;
    count.set(estimate.experiments.toLocaleString("en"), remark);
    fit.set(STATUS[estimate.status][1], FIT[estimate.status](estimate));
    fill(warnings, estimate.warnings.map((warning) => h("li", { class: "message warn" }, warning.message)));
    findError();
  }

  const figures = h("dl", { class: "figures" }, count.element, fit.element, wrong.element);
  return { element: h("section", { class: "stack", "aria-label": "Status" }, figures, warnings, errors), show };
}
