// Choosing a file, or dropping one.

import { send } from "../api.js";
import { button, field, fill, h, note, row, statusArea, warningsOf } from "../dom.js";
import { failure } from "../tasks.js";
import { OPTIONS } from "../wording.js";

export function dropZone(file) {
  const hover = (over) => (event) => {
    event.preventDefault();
    zone.classList.toggle("over", over);
  };
  const ondrop = (event) => {
    hover(false)(event);
    file.files = event.dataTransfer.files;
    file.dispatchEvent(new Event("change"));
  };
  const zone = h("div", { class: "drop", ondragover: hover(true), ondragleave: hover(false), ondrop }, file);
  return zone;
}

/** A browser refuses to read a chosen file again once it has been edited. */
export const contentOf = (file) =>
  file.files[0].arrayBuffer().catch(() => {
    file.value = "";
    throw new Error("The file has changed since you chose it. Choose it again.");
  });

export const sendFile = (path, body, query) =>
  send("POST", path, { query, body, headers: { "Content-Type": "application/octet-stream" } });

async function preview(body, query) {
  try {
    return await sendFile("/models/preview", body, query);
  } catch (error) {
    // A file's name may have no letter that a model's name can have.
    if (!error.message.includes("option 'name'")) throw error;
    return sendFile("/models/preview", body, { ...query, name: "model" });
  }
}

/** `onRead` gets the preview of each chosen file with its `body`, or null while there is none. */
export function modelFile(label, onRead) {
  const file = h("input", { type: "file", accept: ".lp,.mps,.json,.yaml,.yml,.tntp,.gz,.csv,.tsv,.xlsx", "aria-label": label, onchange: read });
  const attributes = h("input", { placeholder: "Such as price, time", onchange: read });
  const survey = h("div", { class: "fields wide", hidden: true }, field("Attributes", attributes));
  const encoding = h("input", { placeholder: "Such as cp1252", onchange: read });
  const [more, output] = [h("div", { class: "fields", hidden: true }, field(OPTIONS.encoding, encoding)), statusArea()];
  let latest = 0;

  async function read({ asLinks = false } = {}) {
    const turn = ++latest;
    onRead(null);
    fill(output, file.files.length > 0 && note("Reading…"));
    const filename = file.files[0]?.name ?? "";
    const isTable = /\.(csv|tsv|xlsx)(\.gz)?$/i.test(filename);
    const named = isTable ? attributes.value.split(",").map((name) => name.trim()).filter(Boolean) : [];
    survey.hidden = !isTable;
    if (!file.files.length) return;
    if (isTable && !named.length && !asLinks) {
      fill(output, note("This is a table. If it holds choices, name what describes the alternatives, with commas between, and press Enter."), row(button("Read it as the links of a road network", () => read({ asLinks: true }))));
      return;
    }
    try {
      const body = await contentOf(file);
      const found = await preview(body, { filename, encoding: encoding.value.trim(), attributes: named });
      if (turn !== latest) return;
      const complete = found.export || found.model.network || /\.(json|ya?ml)(\.gz)?$/i.test(filename) || Object.keys(found.model.inputs).length > 0;
      fill(output, warningsOf(found.warnings.filter((warning) => warning.code !== "export")));
      onRead({ ...found, encoding: encoding.value.trim(), body, isTable: isTable && !found.model.network, needsTicks: !complete });
    } catch (error) {
      if (turn !== latest) return;
      // Otherwise choosing the same file again, once it is mended, would be no change.
      if (!isTable && !error.message.includes("'encoding'")) file.value = "";
      fill(output, failure(error));
    }
    more.hidden &&= !output.textContent.includes(OPTIONS.encoding);
  }

  function clear() {
    file.value = "";
    read();
    file.focus();
  }

  return { element: [dropZone(file), output, survey, more], clear };
}
