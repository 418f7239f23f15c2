// Chooses the page from the address.

import { fill, state } from "./dom.js";
import { keyPage } from "./pages/key.js";
import { modelPage } from "./pages/model.js";
import { modelsPage } from "./pages/models.js";
import { failure } from "./tasks.js";
import { startTheme } from "./theme.js";

const page = document.getElementById("page");
let askingForKey = false;

addEventListener("needs-key", () => {
  if (!askingForKey) keyPage(page);
  askingForKey = true;
});

async function show() {
  const [, name] = /\/ui\/models\/([^/]+)$/.exec(location.pathname) ?? [];
  fill(page, state("Loading…"));
  try {
    await (name ? modelPage(page, decodeURIComponent(name)) : modelsPage(page));
  } catch (error) {
    if (!askingForKey) fill(page, failure(error, show));
  }
}

startTheme(document.getElementById("theme"));
show();
