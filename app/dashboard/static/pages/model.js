// One model's page: lays the panels out, and tells them when the estimate changes.

import { get, located, modelPath } from "../api.js";
import { badge, card, fill, h, note, statusArea } from "../dom.js";
import { follow } from "../events.js";
import { costsPanel } from "../panels/costs.js";
import { curvePanel } from "../panels/curve.js";
import { downloadsPanel } from "../panels/downloads.js";
import { experimentsPanel } from "../panels/experiments.js";
import { picturePanel } from "../panels/picture.js";
import { suggestionPanel } from "../panels/suggestion.js";
import { summaryPanel } from "../panels/summary.js";
import { uploadPanel } from "../panels/upload.js";
import { validationPanel } from "../panels/validation.js";
import { whatIfPanel } from "../panels/what-if.js";
import { refresher } from "../tasks.js";

export async function modelPage(page, name) {
  document.title = `${name} · invlp`;
  const path = modelPath(name);
  let loaded;
  try {
    loaded = await Promise.all([get(path), get(`${path}/estimate`), get("/examples")]);
  } catch (error) {
    if (error.status === 404) return gone(page, `There is no model “${name}”`);
    throw error;
  }
  const [spec, estimate, { examples }] = loaded;
  const names = spec.variables.map((variable) => variable.name);
  const weighted = Object.keys(spec.criteria).length > 0;
  const weights = weighted ? Object.keys(spec.criteria) : names;
  const vector = (named, by = weights) => (named ? by.map((key) => named[key]) : null);
  const example = examples.find((each) => each.name === name && each.description === spec.description);
  const model = { ...spec, path, names, weights, weighted, vector, truth: vector(example?.truth) };

  const summary = summaryPanel(model);
  const costs = costsPanel(model);
  const curve = curvePanel(model);
  const picture = names.length === 2 && !weighted && !spec.variables.some((each) => each.integer) ? picturePanel(model) : null;
  const whatIf = whatIfPanel(model);
  const suggestion = suggestionPanel(model, whatIf.tryInputs);
  const experiments = experimentsPanel(model);
  const validation = validationPanel(model);
  const [connection, errors] = [h("span", { role: "status" }, badge("plain", "Connecting…")), statusArea()];
  const columns = (...panels) => h("div", { class: "columns" }, panels.map((panel) => panel.element));
  fill(
    page,
    h(
      "header",
      {},
      h("div", { class: "row spread" }, h("h1", {}, name), connection),
      spec.description && h("p", { class: "lead" }, spec.description),
    ),
    errors,
    summary.element,
    h("div", { class: "columns lopsided" }, costs.element, curve.element),
    picture?.element,
    columns(suggestion, whatIf),
    validation.element,
    experiments.element,
    columns(uploadPanel(model, () => recheck()), downloadsPanel(model)),
  );

  let latest;
  const findRanges = refresher(costs.errors, async () => {
    const shown = latest;
    const cone = await get(`${path}/cone`, { inequalities: Boolean(picture) });
    costs.showRanges(cone);
    picture?.show(shown, cone);
  });

  function show(current) {
    latest = current;
    for (const panel of [summary, costs, curve, whatIf, suggestion, validation, experiments]) panel.show(current);
    findRanges();
  }

  // Events carry neither the prior nor what is pending, and a model may be replaced during a drop.
  const recheck = refresher(errors, async () => {
    const [fresh, current] = await Promise.all([get(path), get(`${path}/estimate`)]);
    if (fresh.created_at !== spec.created_at) return location.reload();
    model.prior = fresh.prior;
    if (current.version >= latest.version) show(current);
  });

  let dropped = false;
  show(estimate);
  follow(path, estimate.version, {
    onEstimate(entry) {
      curve.add(entry);
      if (entry.cause === "prior") recheck();
      if (entry.version > latest.version) show(entry);
    },
    onConnection(live) {
      if (live && dropped) recheck();
      dropped = !live;
      fill(connection, live ? badge("good", "● Live") : badge("warn", "Reconnecting… Is the service running?"));
    },
    onDeleted: () => gone(page, `The model “${name}” has been deleted`),
  });
}

function gone(page, title) {
  const help = note("Pick another from ", h("a", { href: located("/") }, "the list of models"), ", or create one there.");
  fill(page, h("div", { class: "narrow" }, card(title, null, help)));
}
