// Editing a model's name, behavior, prior and options, and deleting it.

import { located, request } from "../api.js";
import { confirmed } from "../dialogs.js";
import { button, card, field, h, note, numberBox, row, select, statusArea, step } from "../dom.js";
import { changing, edit } from "../editing.js";
import { behaviorForm, nameField } from "../forms/basics.js";
import { memoryForm } from "../forms/memory.js";
import { priorForm } from "../forms/prior.js";
import { action } from "../tasks.js";
import { STRATEGIES } from "./suggestion.js";

const TIES = [["forbid", "Each decision is the only best"], ["allow", "Decisions may tie"]];

export function settingsPanel(model) {
  const [name, behavior, prior, output] = [nameField(model.name), behaviorForm(model), priorForm(model), statusArea()];
  const description = h("textarea", { rows: 2, maxlength: 10000 }, model.description);
  const seconds = numberBox(model.time_limit, { required: true, min: 0 });
  const [strategy, ties] = [select(STRATEGIES, model.strategy), select(TIES, model.ties)];
  const memory = memoryForm(model);
  const read = () => ({
    name: name.read(),
    description: description.value || null,
    ...behavior.read(),
    prior: prior.read(),
    time_limit: seconds.valueAsNumber,
    strategy: strategy.value,
    ties: ties.value,
    memory: memory.read(),
  });
  const initial = read();

  const onsubmit = action(output, async () => {
    // Only what has changed is sent, so that a new name costs no refit.
    const changes = Object.entries(read()).filter(([key, value]) => JSON.stringify(value) !== JSON.stringify(initial[key]));
    return changes.length ? edit(model, Object.fromEntries(changes)) : note("Nothing has been changed.");
  });
  const form = h(
    "form",
    { class: "stack", onsubmit },
    h("div", { class: "fields wide" }, name.element),
    field("Description", description),
    step("How the decider behaves", behavior.element),
    step(prior.title, prior.element),
    step("Memory", memory.element, note("Older experiments stay stored, and count again if the memory is made longer.")),
    step("Fitting", h("div", { class: "tiles" }, field("Time limit for one update, in seconds", seconds), field("Suggest experiments by", strategy), field("Ties", ties))),
    output,
    row(h("button", { class: "primary" }, "Save"), note("The experiments are kept, and the model is refitted.")),
  );
  return { element: card("Edit the model", null, form) };
}

export function deletionPanel(model) {
  const output = statusArea();
  const remove = action(output, async () => {
    if (!(await confirmed(`Delete “${model.name}”?`, "The model will be deleted with all its experiments.", "Delete"))) return;
    await changing(model, () => request(model.path, { method: "DELETE" }));
    location.assign(located("/"));
  });
  const words = note("Its experiments go with it. To keep a copy, download the whole model first.");
  return { element: card("Delete the model", null, words, row(button("Delete…", remove, { class: "risky" })), output) };
}
