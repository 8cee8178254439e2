// Draws a sheet as a table with a selection. Tabulator paints the cells; the values stay in the sheet.

import { TabulatorFull as Tabulator } from "../../vendor/tabulator/tabulator_esm.min.js";
import { el, fill } from "../dom.js";
import { example, write } from "./cells.js";

export const range = (first, last) => Array.from({ length: last - first + 1 }, (_, n) => first + n);
const ROW_PX = 29;
const MOST_ROWS_DELETED_SINGLY = 100;

/** Its `box` holds the table and its `status` explains the selected cell. It sends "open" when a cell is to be opened. */
export class GridView extends EventTarget {
  showsAll = false;
  #table;
  #painted = new Map();
  #onChange = () => this.refresh();

  /** `onSelect(rows)` hears which rows the user has selected. */
  constructor(sheet, { canEdit, onSelect = () => {} }) {
    super();
    Object.assign(this, { sheet, canEdit, onSelect });
    this.box = el("div", { class: "sheet-box" });
    this.status = el("p", { class: "sheet-status", "aria-live": "polite" });
    this.box.addEventListener("focusin", () => this.#selected());
    sheet.draft.addEventListener("change", this.#onChange);
  }

  /** Draw it, once its element is on the page. */
  async build() {
    const held = this.ready &&
      document.activeElement === this.holder && [this.selection.top, this.columns[this.selection.left]];
    this.columns = this.sheet.columns.filter((column) => this.showsAll || !column.rare || this.sheet.needs(column));
    this.#table?.destroy();
    this.#painted.clear();
    this.ready = false;
    const table = (this.#table = new Tabulator(fill(this.box, el("div")).firstChild, {
      data: this.#rowIds(0),
      columns: this.columns.map((column, n) => this.#definition(column, n)),
      rowHeader: {
        field: "id",
        title: "Row",
        width: 44,
        minWidth: 44,
        frozen: true,
        resizable: false,
        headerSort: false,
        cssClass: "row-number",
        formatter: (cell) => this.#paint(cell, -1),
      },
      layout: "fitColumns",
      maxHeight: "min(62vh, 620px)",
      rowHeight: ROW_PX,
      selectableRange: 1,
      selectableRangeColumns: true,
      selectableRangeRows: true,
      selectableRangeAutoFocus: false,
      keybindings: { navNext: false, navPrev: false },
    }));
    table.on("rangeChanged", () => this.#selected());
    table.on(
      matchMedia("(pointer: coarse)").matches ? "cellClick" : "cellDblClick",
      (_, cell) => cell.getField() !== "id" && setTimeout(() => this.dispatchEvent(new Event("open"))),
    );
    // Tabulator sets its first selection a moment after it is built.
    await new Promise((resolve) => table.on("tableBuilt", () => setTimeout(resolve, 10)));
    this.holder = this.box.querySelector(".tabulator-tableholder");
    mendRoles(this.box, this.sheet);
    this.ready = table === this.#table;
    if (this.ready && held)
      this.goTo(Math.min(held[0], this.rowCount - 1), this.columns.includes(held[1]) ? held[1] : undefined);
  }

  destroy() {
    this.sheet.draft.removeEventListener("change", this.#onChange);
    this.ready = false;
    this.#table?.destroy();
  }

  /** Show the sheet's present values and problems. */
  refresh() {
    if (!this.ready) return;
    const [shown, wanted] = [this.#table.getDataCount(), this.rowCount];
    const { top, bottom, left, right } = this.selection;
    const lacksColumn =
      !this.box.querySelector(".cell-editor") &&
      this.sheet.columns.some((column) => !this.columns.includes(column) && this.sheet.needs(column));
    if (lacksColumn || shown - wanted > MOST_ROWS_DELETED_SINGLY) return this.build();
    if (shown < wanted) this.#table.addData(this.#rowIds(shown));
    if (shown > wanted) {
      this.select(Math.min(top, wanted - 1), left, Math.min(bottom, wanted - 1), right);
      this.#table.deleteRow(range(wanted, shown - 1));
    }
    for (const [element, [row, n]] of this.#painted) {
      if (row < wanted) fill(element, this.#content(element, row, n));
      else this.#painted.delete(element);
    }
    this.#selected();
  }

  /** Move to a cell, or to the start of a row. */
  async goTo(row = 0, column = undefined) {
    if (column && !this.columns.includes(column)) await this.build();
    const n = Math.max(0, this.columns.indexOf(column));
    this.reveal(row, n);
    this.select(row, n);
    this.holder.focus();
  }

  /** Scroll a cell into view, and return its place in the box. */
  reveal(row, n) {
    const { holder } = this;
    const widths = this.#table.getColumns().map((column) => column.getWidth());
    const [left, width, top] = [widths.slice(0, n + 1).reduce((sum, each) => sum + each), widths[n + 1], row * ROW_PX];
    holder.scrollLeft = Math.min(Math.max(holder.scrollLeft, left + width - holder.clientWidth), left - widths[0]);
    holder.scrollTop = Math.min(Math.max(holder.scrollTop, top + ROW_PX - holder.clientHeight), top);
    return { left: left - holder.scrollLeft, top: holder.offsetTop + top - holder.scrollTop, width, height: ROW_PX };
  }

  get rowCount() {
    return Math.max(1, this.sheet.rows.length + (this.canEdit ? 1 : 0));
  }

  #rowIds(first) {
    return range(first, this.rowCount - 1).map((id) => ({ id }));
  }

  #definition(column, n) {
    const heading = this.sheet.heading(column);
    const texts = this.sheet.rows
      .slice(0, 200)
      .map((_, row) => write(column, this.sheet.value(row, column) ?? column.default));
    const longest = Math.max(
      // Capitals, as in most section names, are wider.
      ...texts.map((text) => text.length + 0.4 * (text.match(/[A-Z]/g)?.length ?? 0)),
      ...heading.split(" ").map((word) => word.length),
      heading.length / 2 + 1,
      column.type === "number" ? 5 : 7,
    );
    return {
      field: `c${n}`,
      title: heading,
      titleFormatter: () => el("span", { title: column.help || null }, heading),
      minWidth: Math.min(190, Math.round(6.9 * longest) + 20),
      widthGrow: Math.min(longest, 40),
      headerSort: false,
      headerWordWrap: true,
      cssClass: column.type === "number" && this.columns.length > 1 ? "numeric" : undefined,
      formatter: (cell) => this.#paint(cell, n),
    };
  }

  #paint(cell, n) {
    this.#painted.set(cell.getElement(), [cell.getData().id, n]);
    return this.#content(cell.getElement(), cell.getData().id, n);
  }

  #content(element, row, n) {
    const [column, isNew] = [this.columns[n], row >= this.sheet.rows.length];
    const problem = this.sheet.problems.get(`${row},${this.sheet.columns.indexOf(column)}`);
    element.classList.toggle("has-problem", Boolean(problem));
    element.ariaInvalid = problem ? "true" : null;
    element.id = `${this.sheet.id}-${row}-${n}`;
    if (!column) return el("span", { title: problem }, isNew ? "+" : row + 1);
    const value = this.sheet.value(row, column);
    const text = (shown) =>
      column.type === "table" && Array.isArray(shown)
        ? shown.length
          ? `${shown.length} in a table…`
          : ""
        : write(column, shown);
    element.title = problem ?? (text(value).length > 28 ? text(value).slice(0, 600) : "");
    return value == null && !isNew
      ? el("span", { class: "default" }, text(column.default))
      : el("span", {}, text(value));
  }

  /** The selected block, in rows and shown columns. */
  get selection() {
    const [block] = this.#table.getRanges();
    if (!block) return { top: 0, bottom: 0, left: 0, right: 0 };
    const [left, right] = [block.getLeftEdge(), block.getRightEdge()].map((edge) => Math.max(0, edge - 1));
    return { top: block.getTopEdge(), bottom: block.getBottomEdge(), left, right };
  }

  #cell(row, n) {
    return this.#table.getRow(row).getCell(`c${n}`);
  }

  select(top, left, bottom = top, right = left) {
    this.#table.getRanges()[0]?.setBounds(this.#cell(top, left), this.#cell(bottom, right));
    this.#selected();
  }

  #selected() {
    if (!this.ready || !this.box.contains(document.activeElement)) return;
    const { top, bottom } = this.selection;
    this.#describe();
    this.onSelect(range(top, bottom).filter((row) => row < this.sheet.rows.length));
  }

  /** Say what the selected cell is for, or what is wrong with it. */
  #describe() {
    if (!this.box.contains(document.activeElement)) return fill(this.status);
    const { top, left } = this.selection;
    const { sheet, columns } = this;
    const column = columns[left];
    const problem = sheet.problems.get(`${top},${sheet.columns.indexOf(column)}`) ?? sheet.problems.get(`${top},-1`);
    const usual = write(column, column.default);
    const names = column.refers && sheet.offers(column);
    const how = names?.length
      ? `One of ${names.slice(0, 12).join(", ")}${names.length > 12 ? "…" : "."}`
      : example(column) && `Write ${example(column)}.`.replace("Write press", "Press");
    const words = [column.help, how, usual && column.type !== "table" && `Default: ${usual}.`]
      .filter(Boolean)
      .join(" ");
    this.holder.setAttribute("aria-activedescendant", `${sheet.id}-${top}-${left}`);
    fill(
      this.status,
      el("strong", {}, `${sheet.heading(column)}. `),
      problem ? el("span", { class: "field-error" }, problem) : words,
    );
  }
}

/** Tabulator nests its roles wrongly. The part that takes the focus becomes the grid, and owns the headings. */
function mendRoles(box, sheet) {
  const part = (name) => box.querySelector(`.tabulator-${name}`);
  for (const wrapper of [box.firstChild, part("header"), part("header-contents")]) {
    for (const name of ["role", "aria-owns"]) wrapper.removeAttribute(name);
  }
  Object.assign(part("headers"), { id: `${sheet.id}-headings`, role: "row" });
  part("table").role = "rowgroup";
  Object.assign(part("tableholder"), { role: "grid", ariaLabel: sheet.label, ariaMultiSelectable: "true" });
  part("tableholder").setAttribute("aria-owns", part("headers").id);
}
