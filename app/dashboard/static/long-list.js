// A list that may have thousands of items: a few at a time, with a search.

import { button, fill, h, note, row, state } from "./dom.js";

/** Items have a `name`, and may have further `words` to be found by. `draw` takes those shown. */
export function longList(noun, items, draw, size = 10) {
  const [body, pager] = [h("div"), h("div")];
  const search = h("input", {
    type: "search",
    placeholder: `Search all ${items.length}`,
    "aria-label": `Search ${noun}`,
    oninput: () => turnTo(0),
    onkeydown: (event) => event.key === "Enter" && event.preventDefault(),
  });
  let first = 0;

  function found() {
    const wanted = search.value.trim().toLowerCase();
    return items.filter((item) => `${item.name} ${item.words ?? ""}`.toLowerCase().includes(wanted));
  }

  function turnTo(start) {
    const all = found();
    const end = Math.min(start + size, all.length);
    first = start;
    fill(body, all.length ? draw(all.slice(start, end)) : state("Nothing has such a name."));
    const turn = (text, to, disabled) => button(text, () => turnTo(to), { disabled, "data-key": text, "aria-label": `${text} ${noun}` });
    fill(pager, all.length > size && row(turn("Previous", start - size, !start), turn("Next", end, end === all.length), note(`${start + 1}–${end} of ${all.length}`)));
  }

  turnTo(0);
  const tools = items.length > size && h("div", { class: "row spread" }, search, pager);
  return { element: h("div", { class: "stack tight" }, tools, body), found, redraw: () => turnTo(first), long: Boolean(tools) };
}
