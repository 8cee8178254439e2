// Add a survey's readings. A table that raises a question or a warning is shown first, and saved by a second press.

import { api } from "./api.js";
import { el, fill, leave } from "./dom.js";
import { formValues, onSubmit } from "./forms.js";
import { TableReview } from "./table-review.js";
import { columnIn } from "./units.js";

const NOTES = "survey-notes";

function tableIn(form) {
  const [file] = form.querySelector("[type=file]").files;
  const text = form.querySelector("textarea").value;
  if (Boolean(file) === Boolean(text.trim())) throw new Error("Either paste a table or choose a file.");
  return file ?? new Blob([text]);
}

function listen(form) {
  const address = `/runs/${form.dataset.readings}/readings`;
  const levels = JSON.parse(form.dataset.levels);
  const review = new TableReview(form.querySelector(".table-review"), "the table", {
    Level: ({ storey }) => levels[storey],
    Point: ({ point }) => point,
    "Read on": ({ date, day }) => date ?? `day ${day}`,
    "First read on": ({ first_date, first_day }) => first_date ?? (first_day == null ? "joining" : `day ${first_day}`),
    ...columnIn("Down", "mm", ({ movement_mm }) => movement_mm),
  });
  let shown = null;

  async function submit(wantsToAdd) {
    const [table, query] = [tableIn(form), formValues(form)];
    const sent = new URLSearchParams({ ...query, table: JSON.stringify(review.takeAnswers()) }).toString();
    if (!wantsToAdd || sent !== shown) {
      const found = await review.read(`${address}/review`, query, table);
      const isPlain = !found.errors.length && !found.notes.some(({ kind }) => kind === "warning");
      // A table that is matched anew is shown again before it is saved.
      if (!(wantsToAdd && isPlain && review.into.hidden)) {
        shown = found.errors.length ? null : sent;
        review.show(found);
        return review.into.scrollIntoView({ block: "nearest" });
      }
    }
    sessionStorage.setItem(NOTES, JSON.stringify(await api("POST", `${address}?${sent}`, table)));
    scrollTo(0, 0);
    await leave();
  }

  form.addEventListener("input", ({ target }) => {
    if (!target.matches("textarea, [type=file]")) return;
    shown = null;
    review.forget();
  });
  onSubmit(form, (_, __, button) => submit(button?.value !== "review"));
}

document.querySelectorAll("form[data-readings]").forEach(listen);

const added = JSON.parse(sessionStorage.getItem(NOTES));
if (added) {
  sessionStorage.removeItem(NOTES);
  const notes = added.notes.length > 0 && el("ul", {}, added.notes.map((note) => el("li", {}, note)));
  const look = { class: `notice ${notes ? "warning" : "success"}`, role: "status" };
  fill(document.getElementById(NOTES), el("div", look, el("strong", {}, `Readings added: ${added.added}.`), notes));
}
