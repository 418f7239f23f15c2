// Replacing a model's program by that of a file, and keeping its experiments.

import { button, card, fill, h, note, row, statusArea, step } from "../dom.js";
import { edit } from "../editing.js";
import { sizes } from "../format.js";
import { carryingForm } from "../forms/carrying.js";
import { modelFile } from "../forms/file.js";
import { marksForm } from "../forms/marks.js";
import { weightNames } from "../forms/prior.js";
import { own, priced, whollyPriced } from "../offset.js";
import { action } from "../tasks.js";

export function replacementPanel(model) {
  const draft = h("div", { class: "stack" });
  const file = modelFile("New model file", (found) => fill(draft, found && replacementForm(model, found, () => file.clear())));
  const words = note("Takes the variables, constraints, inputs and known prices from a new file. The name, the settings and the experiments stay.");
  return { element: card("Replace from a file", null, words, file.element, draft) };
}

function replacementForm(model, found, cancel) {
  const marks = found.needsTicks && marksForm(found, { previous: model });
  const carrying = carryingForm(model, found.model, (renames) => {
    if (marks) marks.carry(renames);
    follow();
  });
  const output = statusArea();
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
    const { patch, dropped } = program(model, fresh, carried.renames, found);
    const loss = dropped.length ? ` Left out, since it no longer fits: ${dropped.join(", ")}.` : "";
    return edit(model, { ...patch, ...carried }, `The model is replaced and refitted.${loss}`);
  });
  follow();
  return h(
    "form",
    { class: "stack", onsubmit },
    h("p", {}, `The file has ${sizes(found.model)}.`, found.export && " It is an export, of which only the model is taken."),
    marks && h("div", { class: "stack", oninput: follow, onchange: follow, onclick: follow }, marks.element),
    step("Your experiments", carrying.element),
    output,
    row(h("button", { class: "primary" }, "Replace"), button("Cancel", cancel)),
  );
}

/** The fields to replace. What the file does not state is kept, as far as its names survive. */
function program(old, fresh, renames, { needsTicks: bare, objective }) {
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

  /** What was known of a cost is void once its variable gains or loses a price. */
  function repriced({ sign, known, constraints, reference }) {
    const before = priced(old).map(renamed);
    const gained = priced(fresh).filter((name) => !before.includes(name));
    const changed = [...gained, ...before.filter((name) => !priced(fresh).includes(name))];
    const rest = (named) => Object.fromEntries(Object.entries(named).filter(([name]) => !changed.includes(name)));
    const zeros = whollyPriced(old).map(renamed);
    keep(changed.every((name) => own(known, name) == null || zeros.includes(name)), "a known cost");
    const guess = (name) => (gained.includes(name) ? 0 : changed.includes(name) ? own(objective, name) : reference[name]);
    const guesses = reference && Object.keys(reference).map((name) => [name, guess(name)]);
    return {
      sign: sign && typeof sign === "object" ? rest(sign) : sign,
      known: { ...rest(known), ...(bare && Object.fromEntries(gained.map((name) => [name, 0]))) },
      constraints: constraints.filter(({ coefficients }) => keep(size(rest(coefficients)) === size(coefficients), "a restriction on the costs")),
      reference: guesses && keep(guesses.every(([, value]) => value != null), "the reference") ? Object.fromEntries(guesses) : null,
    };
  }

  const { sense, variables, inputs, constraints, criteria, offset, prior } = fresh;
  const statesPrior = prior.sign || prior.reference || size(prior.known) || prior.constraints.length;
  keep(!old.weighted || size(criteria) > 0, "the criteria");
  keep(bare || size(carry(old.offset, Object.keys(offset))) === size(old.offset), "a known price");
  const patch = {
    sense, variables, inputs, constraints, criteria, offset,
    network: fresh.network ?? null,
    input_constraints: bare ? carryRows(old.input_constraints, Object.keys(inputs), "a restriction on the inputs") : fresh.input_constraints,
    prior: statesPrior ? prior : repriced(carryPrior(old.prior, weightNames(fresh))),
    ...(variables.some((variable) => variable.integer) && { behavior: "varying", method: "search" }),
  };
  return { patch, dropped: [...dropped] };
}
