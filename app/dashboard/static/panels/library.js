// Where each experiment has its own program, no form can state a situation. The user's code does.

import { located } from "../api.js";
import { card, h, note, scroller } from "../dom.js";

export function libraryPanel(model) {
  const address = new URL(located("/"), location.href).href.replace(/\/$/, "");
  const code = [
    `fit = invlp.Client(${JSON.stringify(address)}).open(${JSON.stringify(model.name)}, plan)`,
    "fit.tell(history)",
    "fit.predict(tomorrow).decision",
    "fit.suggest([monday, tuesday]).index",
  ];
  const element = card(
    "Add data from your code",
    null,
    h("p", {}, "Each experiment of this model has a program of its own, which a table or a form cannot hold. With your function as ", h("code", {}, "plan"), ", these lines add decisions, predict one, and choose the situation that would teach most."),
    scroller("Python code", "", h("pre", {}, h("code", {}, code.join("\n")))),
    note("In another language, send each experiment with its ", h("code", {}, "program"), " to ", h("a", { href: located("/docs") }, "the API"), ". This page follows what you send."),
  );
  return { element };
}
