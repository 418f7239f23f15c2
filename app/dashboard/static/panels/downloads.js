// The model's files.

import { download } from "../api.js";
import { button, card, h, note, statusArea } from "../dom.js";
import { action } from "../tasks.js";

const FILES = [
  ["Blank workbook", "The model's columns, to fill in.", "table", { format: "xlsx" }, ".xlsx"],
  ["Blank CSV", "The same as plain text.", "table", {}, ".csv"],
  ["Experiments", "Every observation with its fit, as CSV.", "experiments.csv", {}, "-experiments.csv"],
  ["History", "Every past estimate, as CSV.", "history.csv", {}, "-history.csv"],
  ["Whole model", "JSON that another service can import.", "export", {}, ".json"],
];

export function downloadsPanel(model) {
  const output = statusArea();
  const offers = FILES.filter(([, , route]) => route !== "table" || !model.ownPrograms).map(([title, words, route, query, ending]) => [
    button(title, action(output, () => download(`${model.path}/${route}`, query, model.name + ending))),
    note(words),
  ]);
  return { element: card("Download", null, h("div", { class: "downloads" }, offers), output) };
}
