// Replacing a model's program by that of a file, and keeping its experiments.

import { button, card, fill, h, note, row, statusArea, step } from "../dom.js";
import { edit } from "../editing.js";
import { sizes } from "../format.js";
import { carryingForm } from "../forms/carrying.js";
import { modelFile } from "../forms/file.js";
import { marksForm } from "../forms/marks.js";
import { weightNames } from "../forms/prior.js";
import { action } from "../tasks.js";

export function replacementPanel(model) {
  const draft = h("div", { class: "stack" });
  const file = modelFile("New model file", (found) => fill(draft, found && replacementForm(model, found, () => file.clear())));
  const words = note("Takes the variables, constraints and inputs from a new file. The name, the settings and the experiments stay.");
  return { element: card("Replace from a file", null, words, file.element, draft) };
}

function replacementForm(model, found, cancel) {
  const marks = found.needsTicks && marksForm(found.model, model);
  const [carrying, output] = [carryingForm(model, found.model), statusArea()];
  let followed;

  // Drawing the same fields again would lose a click that is on its way to one.
  function follow() {
    const inputs = marks ? marks.names() : Object.keys(found.model.inputs);
    if (JSON.stringify(inputs) !== followed) carrying.show(inputs);
    followed = JSON.stringify(inputs);
  }

  const onsubmit = action(output, () => {
    const fresh = marks ? marks.read() : found.model;
    const carried = carrying.read();
    const { patch, dropped } = program(model, fresh, carried.renames, Boolean(marks));
    const loss = dropped.length ? ` Left out, since the names no longer fit: ${dropped.join(", ")}.` : "";
    return edit(model, { ...patch, ...carried }, `The model is replaced and refitted.${loss}`);
  });
  follow();
  return h(
    "form",
    { class: "stack", onsubmit },
    h("p", {}, `The file has ${sizes(found.model)}.`, found.export && " It is an export, of which only the model is taken."),
    marks && h("div", { oninput: follow, onclick: follow }, step("What varies", marks.element)),
    step("Your experiments", carrying.element),
    output,
    row(h("button", { class: "primary" }, "Replace"), button("Cancel", cancel)),
  );
}

/** The fields to replace. What the file does not state is kept, as far as its names survive. */
function program(old, fresh, renames, bare) {
  const dropped = new Set();
  const renamed = (name) => (Object.hasOwn(renames, name) ? renames[name] : name);
  const size = (named) => Object.keys(named).length;
  const carry = (named, names) =>
    Object.fromEntries(Object.entries(named).map(([name, value]) => [renamed(name), value]).filter(([name]) => names.includes(name)));
  const keep = (fits, what) => fits || !dropped.add(what);
  const carryRows = (rows, names, what) =>
    rows
      .filter(({ coefficients }) => keep(size(carry(coefficients, names)) === size(coefficients), what))
      .map((each) => ({ ...each, coefficients: carry(each.coefficients, names) }));

  function carryPrior({ sign, known, constraints, reference }, names) {
    keep(size(carry(known, names)) === size(known), "a known cost");
    return {
      sign: sign && typeof sign === "object" ? carry(sign, names) : sign,
      known: carry(known, names),
      constraints: carryRows(constraints, names, "a restriction on the costs"),
      reference: reference && keep(size(carry(reference, names)) === names.length, "the reference") ? carry(reference, names) : null,
    };
  }

  const { sense, variables, inputs, constraints, criteria, prior } = fresh;
  const statesPrior = prior.sign || prior.reference || size(prior.known) || prior.constraints.length;
  keep(!old.weighted || size(criteria) > 0, "the criteria");
  const patch = {
    sense, variables, inputs, constraints, criteria,
    input_constraints: bare ? carryRows(old.input_constraints, Object.keys(inputs), "a restriction on the inputs") : fresh.input_constraints,
    prior: statesPrior ? prior : carryPrior(old.prior, weightNames(fresh)),
    ...(variables.some((variable) => variable.integer) && { behavior: "varying", method: "search" }),
  };
  return { patch, dropped: [...dropped] };
}
