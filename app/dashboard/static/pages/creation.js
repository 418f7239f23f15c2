// Creating a model from a file. An LP or MPS file needs to be told what varies.

import { modelPath, send } from "../api.js";
import { button, card, fill, h, note, row, statusArea, step } from "../dom.js";
import { asNews, openModel } from "../editing.js";
import { sizes } from "../format.js";
import { behaviorForm, nameField } from "../forms/basics.js";
import { modelFile, sendFile } from "../forms/file.js";
import { marksForm } from "../forms/marks.js";
import { priorForm } from "../forms/prior.js";
import { action } from "../tasks.js";

/** `onDraft` is told whether a file is being worked on. */
export function creationCard(onDraft) {
  const draft = h("div", { class: "stack" });
  const file = modelFile("Model file", (found) => {
    fill(draft, found && (found.export ? importForm : creationForm)(found, button("Cancel", () => file.clear())));
    onDraft(Boolean(found));
  });
  const words = note(
    "A model says what is decided and what limits the decision; invlp learns the costs behind it. ",
    "Choose an LP or MPS file, a YAML or JSON model, an export, a table of choices, or a road network as a table of links or a TNTP file.",
  );
  return card("Create a model", null, words, file.element, draft);
}

function importForm({ model, body }, cancel) {
  const [name, output] = [nameField(model.name), statusArea()];
  const onsubmit = action(output, async () => {
    const imported = await sendFile("/models/upload", body, { name: name.read() });
    openModel(imported.name, asNews(imported.warnings), "");
  });
  const words = h("p", {}, `An export: ${sizes(model)}. Its experiments come with it.`);
  const buttons = row(h("button", { class: "primary" }, "Import"), cancel);
  return h("form", { class: "stack", onsubmit }, words, h("div", { class: "fields wide" }, name.element), output, buttons);
}

function creationForm(found, cancel) {
  const { model, objective, needsTicks, isTable, body, encoding } = found;
  const [name, prior, behavior, output] = [nameField(model.name), priorForm(model, objective), behaviorForm(model), statusArea()];
  const marks = needsTicks && marksForm(found, { onTicked: prior.setPrices });
  const onsubmit = action(output, async () => {
    const json = { ...(marks ? marks.read() : model), name: name.read(), prior: prior.read(), ...behavior.read() };
    fill(output, note("Checking the model…"));
    const created = await send("POST", "/models", { json });
    if (!isTable) return openModel(created.name, [], "#add");
    fill(output, note("Reading and fitting the choices…"));
    const upload = { query: { wait: 10, encoding }, body, headers: { "Content-Type": "text/csv" } };
    // The model exists by now, so its page is the place to try the table again.
    const added = await send("POST", `${modelPath(created.name)}/experiments/batch`, upload).catch((error) => ({ warnings: [error] }));
    return openModel(created.name, asNews(added.warnings), added.change ? "" : "#add");
  });
  return h(
    "form",
    { class: "stack numbered", onsubmit },
    h("p", {}, `The file has ${sizes(model)}. It ${model.sense === "max" ? "maximises a value" : "minimises a cost"}.`),
    h("div", { class: "fields wide" }, name.element),
    marks && marks.element,
    step(prior.title, prior.element),
    step("How the decider behaves", behavior.element, note("If in doubt, leave it. The page tells you when the other fits your data better.")),
    output,
    row(h("button", { class: "primary" }, "Create"), cancel),
  );
}
