// Modal dialogs. The browser keeps the keyboard inside one, and returns the focus after it.

import { h, row } from "./dom.js";

/** Resolves to the value of the button that closed it. */
export function modal(title, kind, ...content) {
  const form = h("form", { class: "stack", method: "dialog" }, h("h2", {}, title), content);
  const dialog = h("dialog", { class: kind, "aria-label": title }, form);
  document.body.appendChild(dialog).showModal();
  dialog.scrollTop = 0; // The focus starts on a button at its end.
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue);
    });
  });
}

export async function confirmed(title, words, verb) {
  const buttons = row(h("button", { autofocus: true }, "Cancel"), h("button", { class: "danger", value: "yes" }, verb));
  return (await modal(title, null, h("p", {}, `${words} This cannot be undone.`), buttons)) === "yes";
}
