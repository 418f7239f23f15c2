// A model's name and behavior, as they are asked for when it is created and when it is edited.

import { checkbox, field, h, note } from "../dom.js";
import { BEHAVIORS } from "../wording.js";

export function nameField(value) {
  const title = "Letters without accents, digits and _ . ~ -, with no spaces";
  const box = h("input", { required: true, value, maxlength: 128, pattern: "[A-Za-z0-9_][A-Za-z0-9_.~\\-]*", title });
  return { element: field("Name", box), read: () => box.value };
}

export function behaviorForm(model) {
  const whole = model.variables.some((variable) => variable.integer);
  const choices = Object.entries(BEHAVIORS).map(([value, [title, words]]) => {
    const barred = whole && value === "exact";
    const radio = h("input", { type: "radio", name: "behavior", value, checked: value === model.behavior, disabled: barred });
    return h("label", { class: "choice" }, radio, h("span", {}, h("strong", {}, title), note(barred ? "Not for a model with whole-number variables." : words)));
  });
  const tiles = h("div", { class: "tiles", role: "radiogroup", "aria-label": "Behavior" }, choices);
  const many = h("input", { type: "checkbox", checked: Boolean(model.deciders), onchange: () => many.checked && tiles.querySelector("[value=varying]").click() });
  const element = h("div", { class: "stack tight" }, tiles, !model.network && checkbox("Many deciders, each with a cost of their own that varies", many));

  function read() {
    const behavior = tiles.querySelector(":checked").value;
    return { behavior, deciders: many.checked, method: behavior === "varying" ? "search" : model.method };
  }

  return { element, read };
}
