// What follows a form on the account pages: a word that it worked, or a secret that is shown only once.

import { el, openDialog, toast } from "./dom.js";

document.addEventListener("api:done", ({ target, detail }) => {
  const { said, clear, reveal, revealTitle, revealNote } = target.dataset;
  if (said) toast(said);
  if (clear !== undefined) target.reset();
  if (!reveal) return;
  target.closest("dialog")?.close();
  const field = el("input", { id: "secret", readonly: true, value: detail[reveal], "aria-label": revealTitle, style: "flex: 1" });
  const copy = el("button", { type: "button", class: "primary", "data-copy": "secret" }, "Copy");
  const dialog = openDialog(revealTitle, [el("p", {}, revealNote), el("div", { class: "row" }, field, copy)], { large: true });
  dialog.addEventListener("close", () => location.reload());
  field.select();
});
