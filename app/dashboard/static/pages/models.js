// The list of models, or the first steps if there is none.

import { get, located, send } from "../api.js";
import { badge, button, card, field, fill, h, note, row, scroller, state, statusArea, table } from "../dom.js";
import { moment, STATUS } from "../format.js";
import { action, refresher } from "../tasks.js";

const PAGE = 100;
const address = (name) => located(`/ui/models/${encodeURIComponent(name)}`);

export async function modelsPage(page) {
  const cursors = [null];
  let [listing, { examples }] = await Promise.all([get("/models", { limit: PAGE }), get("/examples")]);
  const [list, errors, offers] = [h("div", { class: "stack" }), statusArea(), h("div", { class: "stack" })];

  function draw() {
    const turn = (step) => () => {
      step();
      refresh();
    };
    const pager = row(
      button("Previous", turn(() => cursors.length > 1 && cursors.pop()), { disabled: cursors.length < 2, "data-key": "previous" }),
      button("Next", turn(() => cursors.includes(listing.next) || cursors.push(listing.next)), { disabled: !listing.next, "data-key": "next" }),
    );
    const paged = cursors.length > 1 || listing.next;
    fill(list, h("div", { class: "card" }, listing.models.length ? modelTable(listing.models) : welcome(), paged && pager));
    const taken = new Set(listing.models.map((model) => model.name));
    const unloaded = examples.filter((example) => !taken.has(example.name));
    fill(offers, unloaded.length > 0 && [h("h2", {}, "Try an example"), h("div", { class: "tiles" }, unloaded.map(offer))]);
  }

  const refresh = refresher(errors, async () => {
    const fresh = await get("/models", { limit: PAGE, cursor: cursors.at(-1) });
    if (JSON.stringify(fresh) === JSON.stringify(listing)) return;
    listing = fresh;
    draw();
  });

  draw();
  fill(page, h("div", { class: "row spread" }, h("h1", {}, "Models"), opener()), errors, list, offers, creator());
  setInterval(() => document.hidden || !list.isConnected || refresh(), 4000);
}

const welcome = () => state("No models yet. Load an example to see how it works, or create a model from a file of yours below.");

function modelTable(models) {
  const rows = models.map((model) =>
    h(
      "tr",
      {},
      h("th", { scope: "row" }, h("a", { href: address(model.name), "data-key": model.name }, model.name)),
      h("td", { class: "number" }, model.experiments.toLocaleString("en")),
      h("td", {}, badge(...STATUS[model.status])),
      h("td", { class: "muted wide-only" }, moment(model.updated_at)),
    ),
  );
  return scroller("Models", "tall", table(["Model", ["Experiments", "number"], "Fit", ["Updated", "wide-only"]], rows));
}

function opener() {
  const name = h("input", { type: "search", required: true, placeholder: "Open by name", "aria-label": "Open a model by name" });
  const onsubmit = (event) => {
    event.preventDefault();
    location.assign(address(name.value.trim()));
  };
  return h("form", { onsubmit }, name);
}

function offer(example) {
  const output = statusArea();
  const load = action(output, async () => {
    await send("POST", `/examples/${encodeURIComponent(example.name)}`);
    location.assign(address(example.name));
  });
  const control = button(`Load ${example.name}`, load, { "data-key": example.name });
  return h("div", { class: "card" }, h("h3", {}, example.title), note(example.description), output, control);
}

function creator() {
  const file = h("input", { type: "file", required: true, accept: ".json,.yaml,.yml,.lp,.mps", "aria-label": "Model file" });
  const name = h("input", { placeholder: "From the file" });
  const marks = h("input", { placeholder: "hours cap=upper:steel" });
  const reference = h("input", { type: "checkbox" });
  const output = statusArea();
  const onsubmit = action(output, async () => {
    const [body] = file.files;
    const query = {
      filename: body.name,
      name: name.value.trim(),
      input: marks.value.split(/\s+/),
      reference: reference.checked,
    };
    const headers = { "Content-Type": "application/octet-stream" };
    const model = await send("POST", "/models/upload", { query, body, headers });
    if (!model.warnings.length) return location.assign(address(model.name));
    const link = h("a", { href: address(model.name) }, `Open ${model.name}`);
    return [model.warnings.map((warning) => h("p", { class: "message warn" }, warning.message)), link];
  });
  const form = h(
    "form",
    { class: "stack", onsubmit },
    h("div", { class: "drop" }, file),
    h("div", { class: "tiles" }, field("Name", name), field("LP and MPS: what varies, by constraint name", marks)),
    h("label", { class: "row note" }, reference, "Take the file's objective as the reference"),
    row(h("button", { class: "primary" }, "Create")),
    output,
  );
  return card("Create a model", null, note("From an LP, MPS, YAML or JSON file."), form);
}
