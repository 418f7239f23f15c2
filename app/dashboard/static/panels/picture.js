// For two variables: one experiment's polygon, and the cone of costs that explain them all.

import { get } from "../api.js";
import { axis, chart } from "../chart.js";
import { card, fill, h, note, options, state, statusArea } from "../dom.js";
import { cleanerLike } from "../format.js";
import { admissibleCosts, clip, feasibleRegion, frame } from "../geometry.js";
import { priced } from "../offset.js";
import { scaledLike } from "../scales.js";
import { refresher } from "../tasks.js";
import { colour } from "../theme.js";

const MOST_POINTS = 2000;

export function picturePanel(model) {
  const [decisions, costs] = [chart("Polygon, observations and accepted vertex"), chart("Cone of admissible costs")];
  const empty = state("The polygon appears with the first experiment.");
  const errors = statusArea();
  const choice = h("select", { "aria-label": "Experiment to draw", onchange: () => refresh() });
  let estimate, cone;

  async function listExperiments() {
    const found = [];
    let cursor = null;
    do {
      const page = await get(`${model.path}/experiments`, { cursor, limit: 1000, status: "accepted" });
      found.push(...page.experiments);
      cursor = page.next;
    } while (cursor);
    const chosen = choice.value;
    const words = (each) => `Experiment ${each.id}${each.overruled ? " (overruled)" : ""}`;
    fill(choice, options([["", "Latest experiment"], ...found.map((each) => [each.id, words(each)])]));
    choice.value = found.some((each) => String(each.id) === chosen) ? chosen : "";
  }

  /** Any experiment of the list may have been retracted since it was read. */
  async function chosenExperiment() {
    try {
      if (choice.value) return await get(`${model.path}/experiments/${choice.value}`);
    } catch (error) {
      if (error.status !== 404) throw error;
      await listExperiments();
    }
    const query = { order: "newest", limit: 1, status: "accepted", observations: true };
    return (await get(`${model.path}/experiments`, query)).experiments[0];
  }

  const refresh = refresher(errors, async () => {
    if (!cone) return;
    await listExperiments();
    const experiment = await chosenExperiment();
    empty.hidden = Boolean(experiment);
    decisions.element.hidden = choice.hidden = !empty.hidden;
    if (model.behavior === "exact") await costs.draw(() => costFigure(model, estimate, cone));
    if (experiment) await decisions.draw(() => decisionFigure(model, experiment));
  });

  function show(current, found) {
    [estimate, cone] = [current, found];
    refresh();
  }

  const half = (title, words, ...content) => h("div", {}, h("h3", {}, title), note(words), content);
  const halves = h(
    "div",
    { class: "columns" },
    half("The decision", "What was possible, what was seen, and the corner taken as the true decision.", empty, decisions.element),
    model.behavior === "exact" && half("The cone", "Every objective in the shaded region explains all accepted decisions.", costs.element),
  );
  empty.hidden = true;
  return { element: card("In the plane", choice, halves, errors), show };
}

const xy = (points) => ({ x: points.map((point) => point[0]), y: points.map((point) => point[1]) });
const dots = (name, points, marker) => ({ name, ...xy(points), mode: "markers", marker, hoverinfo: "x+y" });
const region = (name, corners) => ({
  name,
  ...xy([...corners, ...corners.slice(0, 1)]),
  mode: "lines",
  fill: "toself",
  fillcolor: colour("band"),
  line: { color: colour("accent"), width: 1.5 },
  hoverinfo: "skip",
});
const widened = (box) => box.map(([low, high]) => [2 * low - high, 2 * high - low]);
const axes = (titles, box) => ({ xaxis: axis(titles[0], { range: box[0] }), yaxis: axis(titles[1], { range: box[1] }) });

function decisionFigure(model, experiment) {
  const accepted = model.vector(experiment.vertex);
  const vertex = accepted.map(cleanerLike(accepted));
  const samples = experiment.observations.slice(0, MOST_POINTS).map((sample) => model.names.map((name) => sample[name]));
  const whole = samples.filter((point) => point.every((value) => value != null));
  // A sample with one value says only that the decision lies on a line.
  const partial = samples.filter((point) => !whole.includes(point)).map((point) => point.map((v, k) => v ?? vertex[k]));
  const planes = feasibleRegion(model, experiment);
  const box = frame([vertex, ...whole, ...partial], planes);
  const ring = { size: 15, symbol: "circle-open", color: colour(experiment.overruled ? "repair" : "accent"), line: { width: 3 } };
  const traces = [
    region("Possible", clip(widened(box), planes)),
    dots("Observed", whole, { size: 6, color: colour("text"), opacity: 0.7 }),
    dots("One value observed", partial, { size: 7, symbol: "x", color: colour("muted") }),
    dots(experiment.overruled ? "Accepted vertex (overruled)" : "Accepted vertex", [vertex], ring),
  ];
  return { traces, layout: axes(model.names, box) };
}

function costFigure(model, estimate, cone) {
  const cost = model.vector(estimate.cost);
  const reference = model.vector(model.prior.reference);
  const truth = model.truth && scaledLike(model.truth, cost);
  const reach = 1.3 * Math.max(...cost.map(Math.abs)) || 1;
  const planes = admissibleCosts(model, cone);
  const outline = clip([[-reach, reach], [-reach, reach]], planes);
  const box = frame([[0, 0], cost, reference, truth, ...outline].filter(Boolean));
  const traces = [
    region("Admissible", clip(widened(box), planes)),
    reference && dots("Reference", [reference], { size: 11, symbol: "diamond-open", color: colour("muted"), line: { width: 2 } }),
    truth && dots("Truth", [truth], { size: 11, symbol: "cross-thin-open", color: colour("good"), line: { width: 2 } }),
    dots("Estimate", [cost], { size: 10, color: colour("accent") }),
  ];
  const noun = model.sense === "max" ? "Value" : "Cost";
  return { traces: traces.filter(Boolean), layout: axes(model.names.map((name) => `${noun} of ${name}${priced(model).includes(name) ? ", on top of its price" : ""}`), box) };
}
