// Plotly charts in the page's colours. The library is large, so it loads when first needed.

import { located } from "./api.js";
import { h } from "./dom.js";
import { colour } from "./theme.js";

let library;

function loadPlotly() {
  library ??= new Promise((resolve, reject) => {
    const onerror = () => {
      library = undefined;
      reject(new Error("The charts could not be loaded. Check that the service is running."));
    };
    const src = located("/static/plotly.min.js");
    document.head.append(h("script", { src, onload: () => resolve(window.Plotly), onerror }));
  });
  return library;
}

/** Plotly reads tags in every title and label. */
export const plain = (text) => text.replace(/[&<>$%]/g, (sign) => `&#${sign.charCodeAt(0)};`);

export function axis(title, more = {}) {
  return {
    title: title && { text: plain(title), standoff: 8 },
    gridcolor: colour("line"),
    zerolinecolor: colour("edge"),
    automargin: true,
    ticklabelstandoff: 4,
    fixedrange: true,
    ...more,
  };
}

/** `draw` takes a function that gives the traces and layout, called again if the theme changes. */
export function chart(label, kind = "") {
  const element = h("div", { class: `chart ${kind}`, role: "img", "aria-label": label });
  let figure;
  async function draw(next = figure) {
    figure = next;
    if (!figure) return;
    const plotly = await loadPlotly();
    if (!element.offsetWidth) return;
    const { traces, layout } = figure();
    const look = {
      width: element.offsetWidth,
      height: element.offsetHeight,
      paper_bgcolor: colour("card"),
      plot_bgcolor: colour("card"),
      font: { family: getComputedStyle(element).fontFamily, size: 12, color: colour("muted") },
      margin: { l: 8, r: 12, t: 8, b: 8 },
      legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom", itemclick: false, itemdoubleclick: false },
      showlegend: true,
      dragmode: false,
    };
    await plotly.react(element, traces, { ...look, ...layout }, { displayModeBar: false });
  }
  // The panel that asked for the chart reports a library that fails to load.
  const redraw = () => window.Plotly && draw();
  addEventListener("theme", redraw);
  new ResizeObserver(() => requestAnimationFrame(redraw)).observe(element);
  return { element, draw };
}
