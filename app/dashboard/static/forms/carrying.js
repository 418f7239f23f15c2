// How a model's experiments follow it into a new file: what is renamed, dropped or new.

import { field, fill, h, note, numberBox, select } from "../dom.js";

const DROP = "drop";

/** `onRenamed` gets the renames after each answer. */
export function carryingForm(old, fresh, onRenamed) {
  const element = h("div", { class: "stack tight" });
  const [fates, fills] = [new Map(), new Map()];
  let lost = [];
  let asked = [];

  /** `inputs` are the names of the new model's. Answers outlast a change of them. */
  function show(inputs) {
    const kinds = [[old.names, fresh.variables.map((variable) => variable.name)], [Object.keys(old.inputs), inputs]];
    lost = kinds.flatMap(([before, after]) => {
      const added = after.filter((name) => !before.includes(name));
      const choices = [["", "Choose…"], ...added.map((name) => [`=${name}`, `Is now ${name}`]), [DROP, "Drop its data"]];
      return before.filter((name) => !after.includes(name)).map((name) => {
        const onchange = ({ target }) => {
          fates.set(name, target.value);
          show(inputs);
          onRenamed(renames());
        };
        return [name, select(choices, fates.get(name) ?? "", { required: true, onchange, "data-key": name })];
      });
    });
    const continued = new Set([...Object.keys(old.inputs), ...Object.values(renames())]);
    asked = inputs.filter((name) => !continued.has(name));
    for (const name of asked.filter((each) => !fills.has(each))) {
      const words = fresh.inputs[name]?.categories;
      fills.set(name, words ? select(words.map((word) => [word, word]), words[0]) : numberBox(null, { required: true }));
    }
    const fields = [
      ...lost.map(([name, fate]) => field(`What became of ${name}?`, fate)),
      ...asked.map((name) => field(`What was ${name} so far?`, fills.get(name))),
    ];
    fill(element, fields.length
      ? [note("The names differ. Say how the experiments follow."), h("div", { class: "fields wide" }, fields)]
      : note("They follow by name. If one does not fit the new model, it is named and nothing changes."));
  }

  const renames = () => Object.fromEntries(lost.map(([name, { value }]) => [name, value === DROP ? null : value.slice(1)]));
  const values = () => Object.fromEntries(asked.map((name) => [name, fills.get(name).valueAsNumber ?? fills.get(name).value]));
  return { element, show, read: () => ({ renames: renames(), fill: values() }) };
}
