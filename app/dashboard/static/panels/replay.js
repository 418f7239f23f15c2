// The observed decisions against those that the estimate makes in their place.

import { get } from "../api.js";
import { axis, chart, plain } from "../chart.js";
import { button, card, fill, h, note, options, select, statusArea } from "../dom.js";
import { cleanerLike, counted, number } from "../format.js";
import { action, refresher } from "../tasks.js";
import { colour } from "../theme.js";
import { openExperiment } from "./experiment.js";

const MOST_POINTS = 4000;
const STYLES = [["accent", "circle"], ["repair", "square"], ["good", "diamond"], ["bad", "triangle-up"], ["muted", "x"], ["text", "star"]];

export function replayPanel(model) {
  const title = "Observed against predicted";
  const { element: canvas, draw } = chart(title, "grows");
  const [verdict, errors, output] = [h("div"), statusArea(), statusArea()];
  let variables = model.names;
  const choices = () => [["", "All variables"], ...variables.map((name) => [name, name])];
  const choice = select(choices(), "", { "aria-label": "Variable to compare", onchange: () => paint() });
  const element = card(title, choice, canvas, verdict, output, errors);
  let points = [];

  async function paint() {
    const yesOrNo = points.every(({ observed, predicted }) => [observed, predicted].every((value) => value === 0 || value === 1));
    const names = choice.value ? [choice.value] : variables;
    const shown = points.filter((point) => !choice.value || point.name === choice.value);
    const gap = (point) => Math.abs(point.observed - point.predicted);
    const worst = shown.reduce((most, point) => (gap(point) > gap(most) ? point : most), shown[0]);
    const [all, missed] = [shown, shown.filter(gap)].map((some) => new Set(some.map((point) => point.id)).size);
    const open = action(output, () => openExperiment(model, worst.id));
    const furthest = !yesOrNo && worst && number(worst.observed, 6) !== number(worst.predicted, 6) && [
      ` Furthest off is ${worst.name} in `,
      button(`experiment ${worst.id}`, open, { class: "link", "data-key": "worst" }),
      `: ${number(worst.observed, 4)} observed, ${number(worst.predicted, 4)} predicted.`,
    ];
    const words = !all ? "Nothing has been observed to compare with."
      : yesOrNo ? `The estimate repeats ${all - missed} of the latest ${counted(all, "decision")}.`
      : `The latest ${counted(all, "decision")}. On the line, the estimate repeats what was observed.`;
    fill(verdict, note(words, furthest));
    await draw(() => (yesOrNo && names.length <= 20 ? tallyFigure : scatterFigure)(shown, names));
  }

  const refresh = refresher(errors, async () => {
    const latest = async (limit) => (await get(`${model.path}/replay`, { limit })).experiments;
    const size = model.ownPrograms ? Object.keys((await latest(1))[0]?.predicted ?? {}).length : variables.length;
    const experiments = await latest(Math.min(Math.max(Math.floor(MOST_POINTS / size), 5), 200));
    if (model.ownPrograms) {
      variables = [...new Set(experiments.flatMap(({ predicted }) => Object.keys(predicted)))];
      fill(choice, options(choices(), choice.value));
    }
    points = experiments.flatMap(({ id, observed, predicted }) => {
      const clean = cleanerLike([...Object.values(observed), ...Object.values(predicted)]);
      const seen = Object.keys(observed).filter((name) => observed[name] != null);
      return seen.map((name) => ({ id, name, observed: clean(observed[name]), predicted: clean(predicted[name]) }));
    });
    await paint();
  });

  function show(estimate) {
    element.hidden = !estimate.experiments;
    if (estimate.experiments) refresh();
  }

  return { element, show };
}

function scatterFigure(points, names) {
  const values = points.flatMap((point) => [point.observed, point.predicted]);
  const ends = points.length ? [Math.min(...values), Math.max(...values)] : [];
  const trace = (name, some, [tone, symbol]) => ({
    name: plain(name),
    x: some.map((point) => point.observed),
    y: some.map((point) => point.predicted),
    text: some.map((point) => `${plain(point.name)}, experiment ${point.id}<br>observed ${number(point.observed, 4)}, predicted ${number(point.predicted, 4)}`),
    mode: "markers",
    marker: { size: points.length > 500 ? 5 : 8, symbol, color: colour(tone), opacity: 0.65 },
    hoverinfo: "text",
  });
  const groups = names.length > STYLES.length
    ? [trace("One variable in one experiment", points, STYLES[0])]
    : names.map((name, k) => trace(name, points.filter((point) => point.name === name), STYLES[k]));
  const line = { name: "Equal", x: ends, y: ends, mode: "lines", line: { color: colour("edge"), width: 1.5 }, hoverinfo: "skip", showlegend: false };
  return { traces: [line, ...groups], layout: { xaxis: axis("Observed", { zeroline: false }), yaxis: axis("Predicted", { zeroline: false }) } };
}

/** Yes-or-no decisions would all fall on four points, so they are counted instead. */
function tallyFigure(points, names) {
  const places = names.map((_, k) => k);
  const bars = (name, tone, counts) => ({
    name,
    type: "bar",
    x: places,
    y: names.map((each) => points.filter((point) => point.name === each && counts(point)).length),
    marker: { color: colour(tone) },
    hoverinfo: "name+y",
  });
  const traces = [
    bars("Observed", "edge", (point) => point.observed),
    bars("Predicted", "accent", (point) => point.predicted),
    bars("Both", "good", (point) => point.observed && point.predicted),
  ];
  return { traces, layout: { xaxis: axis(null, { showgrid: false, zeroline: false, tickvals: places, ticktext: names.map(plain) }), yaxis: axis("Times chosen") } };
}
