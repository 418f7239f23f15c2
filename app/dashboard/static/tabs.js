// The parts of a page, one shown at a time. The address names it, so Back and reloading work.

import { h } from "./dom.js";

/** `parts` have an `id`, a `title` and `content`. `onOpen` is told of each later change. */
export function tabs(parts, onOpen) {
  const links = parts.map(({ id, title }) => h("a", { href: `#${id}` }, title));
  const bodies = parts.map(({ content }) => h("div", { class: "stack" }, content));
  const bar = h("nav", { class: "tabs", "aria-label": "Parts of the model" }, links);
  let current = parts[0];

  function select() {
    // Other targets, such as the skip link's, leave the part as it is.
    current = parts.find(({ id }) => `#${id}` === location.hash) ?? (location.hash ? current : parts[0]);
    parts.forEach((part, k) => {
      bodies[k].hidden = part !== current;
      links[k].ariaCurrent = part === current ? "page" : null;
    });
  }

  addEventListener("hashchange", () => {
    const left = bodies[parts.indexOf(current)];
    const hadFocus = left.contains(document.activeElement);
    select();
    if (hadFocus && left.hidden) links[parts.indexOf(current)].focus();
    onOpen();
  });
  select();
  return { elements: [bar, bodies], current: () => current };
}
