// The experiments, a page at a time, and their retraction.

import { get, send } from "../api.js";
import { badge, button, card, fill, h, message, note, row, scroller, state, statusArea, table } from "../dom.js";
import { counted, moment, number, numbersLike } from "../format.js";
import { failure, refresher } from "../tasks.js";

const PAGE = 10;

function verdict(experiment) {
  if (experiment.status === "pending") return badge("plain", "Waiting");
  if (experiment.status === "set_aside") return [badge("bad", "Set aside"), note(experiment.reason)];
  if (experiment.outlier) return badge("warn", "Outlier", "No likely variation of the cost explains it, so it is discounted");
  if (experiment.overruled) return badge("warn", "Overruled", "Its nearest vertex contradicts the other experiments");
  if (experiment.poor_fit) return badge("warn", "Poor fit", "Its observations are far from every vertex");
  if (experiment.near_tie) return badge("plain", "Near tie", "Two vertices fit almost equally; more samples would help");
  return h("span", { class: "muted" }, "Agrees");
}

function digest(named, kind, { skipZeros = false } = {}) {
  const text = numbersLike(Object.values(named ?? {}));
  const pairs = Object.entries(named ?? {}).map(([name, value]) => [name, text(value)]);
  const kept = skipZeros && pairs.length > 3 ? pairs.filter(([, value]) => value !== "0") : pairs;
  const words = kept.slice(0, 60).map((pair) => pair.join(": ")).join(", ") || (pairs.length ? "all 0" : "");
  return h("td", { class: `digest ${kind}`, title: words }, words);
}

function confirmed(experiment) {
  const title = `Retract experiment ${experiment.id}?`;
  const what = experiment.label ? `“${experiment.label}”` : "It";
  const dialog = h(
    "dialog",
    { "aria-label": title },
    h(
      "form",
      { class: "stack", method: "dialog" },
      h("h2", {}, title),
      h("p", {}, `${what} will be deleted with its ${counted(experiment.samples, "observation")}, and the model refitted. This cannot be undone.`),
      row(h("button", { autofocus: true }, "Keep it"), h("button", { class: "danger", value: "yes" }, "Retract")),
    ),
  );
  document.body.appendChild(dialog).showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    });
  });
}

export function experimentsPanel(model) {
  const body = h("div", { class: "stack experiments" }, state("Loading the experiments…"));
  const [errors, output] = [statusArea(), statusArea()];
  let cursors = [null];
  const turnTo = (pages) => {
    cursors = pages;
    show();
  };
  const overruled = h("input", { type: "checkbox", onchange: () => turnTo([null]) });

  async function retract(experiment) {
    if (!(await confirmed(experiment))) return;
    fill(output, note("Refitting…"));
    try {
      const { change } = await send("DELETE", `${model.path}/experiments/${experiment.id}`);
      const done = change.status === "applied" ? "was retracted" : "will be retracted as soon as the model is free";
      fill(output, change.reason ? message("bad", change.reason) : message("good", `Experiment ${experiment.id} ${done}.`));
      show();
    } catch (error) {
      fill(output, failure(error));
    }
  }

  function line(experiment) {
    const { id, label, observed_at: time } = experiment;
    const control = { class: "quiet", "aria-label": `Retract experiment ${id}`, "data-key": id };
    const day = time && (/T00:00:00(Z|\+00:00)?$/.test(time) ? time.slice(0, 10) : moment(time));
    return h(
      "tr",
      { class: experiment.overruled || experiment.outlier ? "overruled" : null },
      h("th", { scope: "row", class: "number" }, id),
      h("td", { class: "name", title: label }, label, day && note(day)),
      digest(experiment.inputs, "muted wide-only"),
      digest(experiment.vertex, "wide-only", { skipZeros: true }),
      h("td", { class: "number wide-only" }, experiment.loss != null && number(experiment.loss)),
      h("td", {}, verdict(experiment)),
      h("td", { class: "number" }, button("Retract", () => retract(experiment), control)),
    );
  }

  const show = refresher(errors, async () => {
    const pages = cursors;
    const query = { order: "newest", limit: PAGE, cursor: pages.at(-1), overruled: overruled.checked || null };
    const { experiments, next } = await get(`${model.path}/experiments`, query);
    if (!experiments.length && pages.length > 1) return turnTo(pages.slice(0, -1));
    if (!experiments.length) {
      const words = overruled.checked ? "No experiment is overruled: they all agree." : "No experiments yet. Upload a table below, or post one to the API.";
      return fill(body, state(words));
    }
    const headings = [["No.", "number"], "Label", ["Inputs", "wide-only"], ["Accepted decision", "wide-only"], ["Loss", "number wide-only"], "Fit", ["Action", "number"]];
    const pager = row(
      button("Newer", () => turnTo(pages.slice(0, -1)), { disabled: pages.length < 2, "data-key": "previous" }),
      button("Older", () => turnTo([...pages, next]), { disabled: !next, "data-key": "next" }),
      note(`Page ${pages.length}`),
    );
    fill(body, scroller("Table of experiments", "tall", table(headings, experiments.map(line))), (next || pages.length > 1) && pager);
  });

  const filter = model.behavior === "exact" && h("label", { class: "row note" }, overruled, "Only the overruled");
  return { element: card("Experiments", filter, output, body, errors), show };
}
