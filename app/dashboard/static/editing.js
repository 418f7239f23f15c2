// Changing a model's fields. The page is built on them, so it is loaded anew afterwards.

import { get, pageAddress, send } from "./api.js";
import { button, h, statusArea } from "./dom.js";
import { action } from "./tasks.js";
import { BEHAVIORS } from "./wording.js";

const NEWS = "invlp-news";

/** Opens a model's page, which then shows `news`: [tone, text] pairs. */
export function openModel(name, news = [], part = location.hash) {
  sessionStorage.setItem(NEWS, JSON.stringify(news));
  const address = pageAddress(name);
  if (!location.pathname.includes("/ui/models/")) return location.assign(address + part);
  history.replaceState(null, "", address + part);
  location.reload();
}

export function takeNews() {
  const news = JSON.parse(sessionStorage.getItem(NEWS) ?? "[]");
  sessionStorage.removeItem(NEWS);
  return news;
}

export const asNews = (warnings) => warnings.map((warning) => ["warn", warning.message]);

/** The event of this tab's own change may come before the answer. It waits for `model.changing`. */
export function changing(model, work) {
  const done = work();
  model.changing = new Promise((resolve) => done.catch(resolve));
  return done;
}

export const edit = (model, patch, words = "The changes are saved.") =>
  changing(model, async () => {
    const edited = await send("PATCH", model.path, { json: patch });
    openModel(edited.name, [["good", words], ...asNews(edited.warnings)]);
  });

export function behaviorSwitch(model, behavior) {
  const [output, title] = [statusArea(), BEHAVIORS[behavior][0].toLowerCase()];
  const patch = behavior === "varying" ? { behavior, method: "search" } : { behavior };
  const change = action(output, () => edit(model, patch, `The model now assumes ${title}, and has been refitted.`));
  return h("div", { class: "stack tight" }, h("div", {}, button(`Switch to ${title}`, change, { "data-key": "switch" })), output);
}

export function memorySwitch(model) {
  const output = statusArea();
  const change = action(output, () => edit(model, { memory: "auto" }, "The model now follows changes of the cost, and has been refitted."));
  return h("div", { class: "stack tight" }, h("div", {}, button("Follow such changes", change, { "data-key": "follow" })), output);
}

/** What a model is called now, if it still exists. A rename keeps its time of creation. */
export async function currentName({ created_at }) {
  let cursor = null;
  do {
    const page = await get("/models", { limit: 1000, cursor });
    const same = page.models.find((each) => each.created_at === created_at);
    if (same) return same.name;
    cursor = page.next;
  } while (cursor);
  return null;
}
