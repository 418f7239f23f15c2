// The list of models, or the first steps if there is none.

import { get, pageAddress, send } from "../api.js";
import { badge, button, fill, h, note, row, scroller, state, statusArea, table } from "../dom.js";
import { moment, STATUS } from "../format.js";
import { action, refresher } from "../tasks.js";
import { creationCard } from "./creation.js";

const PAGE = 100;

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
  const creation = creationCard((drafting) => (list.hidden = offers.hidden = drafting));
  fill(page, h("div", { class: "row spread" }, h("h1", {}, "Models"), opener()), errors, list, creation, offers);
  setInterval(() => document.hidden || !list.isConnected || refresh(), 4000);
}

const welcome = () => state("No models yet. Load an example to see how it works, or create a model from a file of yours below.");

function modelTable(models) {
  const rows = models.map((model) =>
    h(
      "tr",
      {},
      h("th", { scope: "row" }, h("a", { href: pageAddress(model.name), "data-key": model.name }, model.name)),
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
    location.assign(pageAddress(name.value.trim()));
  };
  return h("form", { onsubmit }, name);
}

function offer(example) {
  const output = statusArea();
  const load = action(output, async () => {
    await send("POST", `/examples/${encodeURIComponent(example.name)}`);
    location.assign(pageAddress(example.name));
  });
  const control = button(`Load ${example.name}`, load, { "data-key": example.name });
  return h("div", { class: "card" }, h("h3", {}, example.title), note(example.description), output, control);
}
