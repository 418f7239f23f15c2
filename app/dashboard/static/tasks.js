// Running requests for a panel, and saying what to do when they fail.

import { button, fill, h, message, table } from "./dom.js";
import { capital, plainly } from "./wording.js";

export function failure(error, retry) {
  const places = (error.errors ?? []).filter((fault) => fault.row != null);
  const rows = places.map((fault) =>
    h("tr", {}, h("td", {}, fault.row), h("td", {}, fault.column ?? ""), h("td", {}, plainly(fault.message))),
  );
  const more = /\(and [\d,]+ more\)$/.test(error.message) && rows.length >= 20;
  const text = rows.length
    ? `Nothing was stored. Mend ${more ? "these rows, the first of many," : "this"} and upload the table again.`
    : error.message;
  const readOnly = error.code === "read_only";
  return message(
    "bad",
    h("p", {}, capital(plainly(text))),
    rows.length > 0 && table(["Row", "Column", "What is wrong"], rows),
    readOnly && button("Enter another key", () => dispatchEvent(new Event("needs-key"))),
    retry && !readOnly && button("Try again", retry),
  );
}

/** A handler that runs `work` once at a time, and shows its result or its failure in `output`. */
export function action(output, work) {
  let busy = false;
  return async (event) => {
    event.preventDefault();
    if (busy) return;
    // Disabling the button would take the keyboard's focus away.
    const control = event.submitter ?? event.currentTarget;
    busy = true;
    control.setAttribute("aria-busy", true);
    output.querySelector(":scope > .bad")?.remove();
    try {
      fill(output, await work());
    } catch (error) {
      fill(output, failure(error));
    } finally {
      busy = false;
      control.removeAttribute("aria-busy");
    }
  };
}

/** A function that runs `load`. Calls during a run add up to one more, so bursts cost little. */
export function refresher(errors, load) {
  let running = false;
  let again = false;
  return async function refresh() {
    again = true;
    if (running) return;
    running = true;
    while (again) {
      again = false;
      try {
        await load();
        fill(errors);
      } catch (error) {
        fill(errors, failure(error, refresh));
      }
    }
    running = false;
  };
}
