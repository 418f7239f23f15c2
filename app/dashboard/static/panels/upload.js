// Uploads a table of decisions. What is wrong with it is shown by row.

import { send } from "../api.js";
import { card, field, fill, h, message, note, options, row, statusArea } from "../dom.js";
import { counted } from "../format.js";
import { action } from "../tasks.js";

const choose = (...choices) => h("select", {}, options([["", "Detect"], ...choices]));

function outcome({ change, experiments, warnings }) {
  const count = counted(experiments.length, "experiment");
  const headline = {
    applied: message("good", `Added ${count}.`),
    pending: message("good", `Stored ${count}. The page updates when they are fitted.`),
    set_aside: message("bad", `Stored ${count}, but could not fit them: ${change.reason}`),
  }[change.status];
  return [headline, warnings.map((warning) => message("warn", warning.message))];
}

export function uploadPanel(model, onStored) {
  const file = h("input", { type: "file", required: true, accept: ".csv,.tsv,.txt,.xlsx,.gz", "aria-label": "Table file" });
  const settings = {
    decimal: choose(["point", "Point: 1,234.5"], ["comma", "Comma: 1.234,5"]),
    dates: choose(["dmy", "Day first"], ["mdy", "Month first"]),
    sheet: h("input", { placeholder: "Detect" }),
    encoding: h("input", { placeholder: "Detect" }),
  };
  const labels = { decimal: "Decimal mark", dates: "Dates", sheet: "Sheet", encoding: "Encoding" };
  const fields = Object.entries(settings).map(([name, control]) => field(labels[name], control));
  const more = h("details", {}, h("summary", {}, "Options"), h("div", { class: "fields" }, fields));
  const output = statusArea();

  const onsubmit = action(output, async () => {
    fill(output, note("Reading and fitting…"));
    // A browser refuses to read a chosen file again once it has been edited.
    const body = await file.files[0].arrayBuffer().catch(() => {
      file.value = "";
      throw new Error("The file has changed since you chose it. Choose it again.");
    });
    const query = Object.fromEntries(Object.entries(settings).map(([name, control]) => [name, control.value.trim()]));
    try {
      // The service tells the formats apart by their content.
      const headers = { "Content-Type": "text/csv" };
      const answer = await send("POST", `${model.path}/experiments/batch`, { query: { ...query, wait: 10 }, body, headers });
      file.value = "";
      if (answer.change.status !== "applied") onStored();
      return outcome(answer);
    } catch (error) {
      more.open ||= error.message.includes("the option");
      throw error;
    }
  });

  const hover = (over) => (event) => {
    event.preventDefault();
    zone.classList.toggle("over", over);
  };
  const ondrop = (event) => {
    hover(false)(event);
    file.files = event.dataTransfer.files;
  };
  const zone = h("div", { class: "drop", ondragover: hover(true), ondragleave: hover(false), ondrop }, file);
  const help = note("CSV, TSV or xlsx, with one row for each observation and one column for each input and variable.");
  const form = h("form", { class: "stack", onsubmit }, help, zone, more, row(h("button", { class: "primary" }, "Upload")));
  return { element: card("Add experiments", null, form, output) };
}
