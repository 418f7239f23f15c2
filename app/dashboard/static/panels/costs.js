// The cost of each variable, or the weight of each criterion, drawn inside the range that the data allow.

import { card, fill, h, message, note, options, scroller, state, statusArea } from "../dom.js";
import { number, numbersLike, percent } from "../format.js";
import { hasUnits, scaledLike } from "../scales.js";

const FEW = 5; // variables, which need neither a search nor an order
const width = (line) => Math.min(line.high - line.low, Number.MAX_VALUE);
const ORDERS = {
  "Model's order": () => 0,
  "Largest first": (a, b) => b.cost - a.cost,
  "Smallest first": (a, b) => a.cost - b.cost,
  "Least certain first": (a, b) => width(b) - width(a),
  "By name": (a, b) => a.name.localeCompare(b.name, undefined, { numeric: true }),
};

/** A table row that lasts, so that its marks glide to their new places. */
function costLine(name) {
  const marks = Object.fromEntries(["zero", "span", "reference", "truth", "dot"].map((kind) => [kind, h("i", { class: kind })]));
  const cells = {
    cost: h("td", { class: "number" }),
    range: h("td", { class: "number muted wide-only" }),
    reference: h("td", { class: "number muted" }),
  };
  const caption = h("div", { class: "caption narrow-only" });
  const gauge = h("td", { class: "gauge-cell" }, h("div", { class: "gauge" }, Object.values(marks)), caption);
  const title = h("th", { scope: "row", class: "name", title: name }, name);
  return { name, marks, cells, gauge, caption, element: h("tr", {}, title, cells.cost, gauge, cells.range, cells.reference) };
}

export function costsPanel(model) {
  const lines = model.weights.map(costLine);
  const [kind, kinds] = model.weighted ? ["Criterion", "criteria"] : ["Variable", "variables"];
  const search = h("input", { type: "search", placeholder: `Search all ${lines.length}`, "aria-label": `Search ${kinds}`, oninput: arrange });
  const choices = options(Object.keys(ORDERS).map((words) => [words, words]));
  const order = h("select", { "aria-label": `Sort ${kinds}`, onchange: arrange }, choices);
  const [head, body, errors, caveats] = [h("tr"), h("tbody"), statusArea(), statusArea()];
  const [legend, scale] = [h("p", { class: "row note legend" }), note("Finding the ranges…")];
  const nothing = state(`No ${kind.toLowerCase()} has such a name. Clear the search to see all.`);
  const noun = model.weighted ? "Weight" : model.sense === "max" ? "Value" : "Cost";
  let estimate, cone;

  function arrange() {
    const wanted = search.value.trim().toLowerCase();
    const shown = lines.filter((line) => line.name.toLowerCase().includes(wanted)).sort(ORDERS[order.value]);
    const same = shown.length === body.children.length && shown.every((line, k) => line.element === body.children[k]);
    if (!same) fill(body, shown.map((line) => line.element));
    nothing.hidden = shown.length > 0;
  }

  function draw() {
    const cost = model.vector(estimate.cost);
    const rejected = estimate.warnings.some((warning) => warning.code === "reference_rejected");
    const comparable = (vector, rescale) => (vector && rescale && !hasUnits(model.prior) ? scaledLike(vector, cost) : vector);
    const reference = comparable(model.vector(model.prior.reference), rejected);
    const truth = comparable(model.truth, true);
    lines.forEach((line, k) => {
      const range = cone?.ranges[line.name];
      Object.assign(line, { cost: cost[k], low: range?.lower ?? -Infinity, high: range?.upper ?? Infinity, known: range?.known });
    });
    const [left, right] = domain(lines, [...cost, ...(reference ?? []), ...(truth ?? [])]);
    const place = (value) => 100 * Math.min(Math.max((value - left) / (right - left), 0), 1);
    const slack = 1e-4 * (right - left);
    const text = numbersLike(cost);

    lines.forEach((line, k) => {
      const { marks, cells, low, high } = line;
      const values = { zero: 0, span: line.known ? low : null, reference: reference?.[k], truth: truth?.[k], dot: line.cost };
      for (const [kind, value] of Object.entries(values)) {
        marks[kind].hidden = value == null;
        marks[kind].style.left = `${place(value ?? 0)}%`;
      }
      marks.span.style.width = `${place(high) - place(low)}%`;
      marks.span.classList.toggle("open-low", low < left - slack);
      marks.span.classList.toggle("open-high", high > right + slack);
      const range = !line.known ? "…" : text(low) === text(high) ? "fixed" : `${text(low)} to ${text(high)}`;
      fill(cells.cost, text(line.cost));
      fill(cells.range, range);
      fill(line.caption, range);
      fill(cells.reference, reference && text(reference[k]));
      cells.reference.hidden = !reference;
      line.gauge.title = `Range: ${range}${truth ? `. True value: ${text(truth[k])}` : ""}`;
    });

    const tick = (value) => {
      const label = h("span", {}, number(value, 2));
      label.style.left = `${place(value)}%`;
      return label;
    };
    const column = (kind, ...content) => h("th", { scope: "col", class: kind }, content);
    fill(
      head,
      column("", kind),
      column("number", noun),
      column("gauge-cell", h("div", { class: "axis" }, tick(left), tick(right))),
      column("number wide-only", "Range"),
      reference && column("number", "Reference"),
    );
    const key = (kind, words) => h("span", {}, h("i", { class: kind }), words);
    fill(
      legend,
      key("dot", "Estimate"),
      key("span", cone?.level ? `${percent(cone.level)} interval` : "Range that fits the data"),
      reference && key("reference", rejected ? "Reference, rescaled" : "Reference"),
      truth && key("truth", "Truth (simulated)"),
    );
    arrange();
  }

  function show(current) {
    estimate = current;
    draw();
  }

  function showRanges(found) {
    cone = found;
    const hidden = estimate.experiments > 0 && cone.hidden.length > 0 && " Some changes of the costs alter no decision so far, so the data cannot reveal them.";
    fill(scale, cone.scale, !cone.exact && " The ranges may be wider than they need be.", hidden);
    const said = new Set(estimate.warnings.map((warning) => warning.message));
    fill(caveats, cone.warnings.filter((warning) => !said.has(warning.message)).map((warning) => message("warn", warning.message)));
    draw();
  }

  const tools = lines.length > FEW && h("div", { class: "row costs-tools" }, search, order);
  const list = scroller(`${noun}s`, "", h("table", { class: "costs" }, h("thead", {}, head), body));
  return { element: card(`Learned ${noun.toLowerCase()}s`, tools, legend, list, nothing, scale, caveats, errors), show, showRanges, errors };
}

/** The ends of the axis. A range far wider than the costs fades out, so that they stay apart. */
function domain(lines, points) {
  const reach = 1.6 * Math.max(...points.map(Math.abs)) || 1;
  const ends = lines.filter((line) => line.known).flatMap((line) => [line.low, line.high]);
  const values = [0, ...points, ...ends.map((end) => Math.min(Math.max(end, -reach), reach))];
  const step = 10 ** Math.floor(Math.log10(Math.max(...values.map(Math.abs)) || 1)) / 2;
  const left = Math.floor(Math.min(...values) / step + 1e-6) * step;
  return [left, Math.max(Math.ceil(Math.max(...values) / step - 1e-6) * step, left + step)];
}
