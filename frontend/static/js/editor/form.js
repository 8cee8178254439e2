// A sheet of single settings, as a form.

import { el, fill } from "../dom.js";
import { example, read, write } from "./cells.js";

export class Form {
  #fields = new Map();
  #onChange = () => this.refresh();

  constructor(sheet, { canEdit, titled = true }) {
    Object.assign(this, { sheet, canEdit });
    const about =
      (sheet.help || (titled && sheet.label)) &&
      el("div", {}, titled && el("h2", {}, sheet.label), sheet.help && el("p", { class: "hint" }, sheet.help));
    const fields = el(
      "div",
      { class: "fields" },
      sheet.columns.map((column) => this.#field(column)),
    );
    this.element = el("section", { class: "card settings", "data-sheet": sheet.id }, about || null, fields);
    sheet.draft.addEventListener("change", this.#onChange);
  }

  build() {
    this.refresh();
  }

  destroy() {
    this.sheet.draft.removeEventListener("change", this.#onChange);
  }

  refresh() {
    const { sheet } = this;
    const absent = sheet.columns.filter((column) => column.type === "presence" && sheet.value(0, column) == null);
    for (const [column, { field, input, error }] of this.#fields) {
      const value = sheet.value(0, column);
      const problem = sheet.problems.get(`0,${sheet.columns.indexOf(column)}`);
      // Text that is being typed stays, when the answer to an earlier edit comes in.
      const isTyping = input === document.activeElement && input.dataset.shown !== input.value;
      if (column.type === "presence") input.checked = value != null;
      else if (!isTyping) input.dataset.shown = input.value = write(column, value);
      field.hidden = absent.some((part) => part !== column && part.path.every((key, n) => key === column.path[n]));
      input.ariaInvalid = problem ? "true" : null;
      fill(error, problem).hidden = !problem;
    }
  }

  goTo(_, column) {
    (this.#fields.get(column) ?? [...this.#fields.values()][0]).input.focus();
  }

  #field(column) {
    const { sheet } = this;
    const usual = write(column.type === "presence" ? { type: "json" } : column, column.default);
    const offers = ["choice", "boolean"].includes(column.type) || column.refers ? sheet.offers(column) : [];
    let input = el("input", {
      placeholder: usual ? `${usual} (default)` : column.type === "date" && "YYYY-MM-DD",
      inputmode: column.type === "number" && "decimal",
      autocomplete: "off",
    });
    if (offers.length)
      input = el(
        "select",
        {},
        el("option", { value: "" }, usual ? `${usual} (default)` : "Not given"),
        offers.map((value) => el("option", { value }, value)),
      );
    if (column.type === "presence") input = el("input", { type: "checkbox" });
    input.disabled = !this.canEdit;
    input.addEventListener("change", () => {
      input.dataset.shown = input.value;
      sheet.set([
        [0, column, column.type === "presence" ? (input.checked ? {} : undefined) : read(column, input.value)],
      ]);
    });
    const error = el("span", { class: "field-error", hidden: true });
    const how = !offers.length && !["date", "presence"].includes(column.type) && example(column);
    const help = [column.help, how && `Write ${how}.`].filter(Boolean).join(" ");
    const field =
      column.type === "presence"
        ? el(
            "div",
            { class: "field wide presence" },
            el(
              "label",
              { class: "check" },
              input,
              el("strong", {}, `Include ${column.label[0].toLowerCase()}${column.label.slice(1)}`),
            ),
            help && el("small", {}, help),
            error,
          )
        : el(
            "label",
            { class: "field" },
            el("span", {}, sheet.heading(column)),
            input,
            error,
            help && el("small", {}, help),
          );
    this.#fields.set(column, { field, input, error });
    return field;
  }
}
