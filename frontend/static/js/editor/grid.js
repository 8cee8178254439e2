// A sheet as a spreadsheet. Tabulator draws the cells and moves the selection; the values stay in the sheet.

import { TabulatorFull as Tabulator } from "../../vendor/tabulator/tabulator_esm.min.js";
import { el, fill, openDialog, toast } from "../dom.js";
import { editCell } from "./cell-editor.js";
import { example, fault, read, write } from "./cells.js";
import { pastedCells, writeBlock } from "./clipboard.js";

const range = (first, last) => Array.from({ length: last - first + 1 }, (_, n) => first + n);
const ROW_PX = 29;
const MOST_ROWS_DELETED_SINGLY = 100;

export class Grid {
  #table;
  #painted = new Map();
  #showsAll = false;
  #tabbed = null;
  #onChange = () => this.refresh();

  /** `onSelect(rows)` hears which rows the user has selected. */
  constructor(sheet, { canEdit, onSelect = () => {}, titled = true }) {
    Object.assign(this, { sheet, canEdit, onSelect });
    this.box = el("div", { class: "sheet-box" });
    this.status = el("p", { class: "sheet-status", "aria-live": "polite" });
    const about = el(
      "div",
      {},
      titled && el("h2", {}, sheet.label),
      sheet.help && el("p", { class: "hint" }, sheet.help),
    );
    this.element = el(
      "section",
      { class: "card sheet", "data-sheet": sheet.id },
      about,
      this.#tools(),
      this.box,
      this.status,
    );
    this.box.addEventListener("keydown", (event) => this.#key(event), true);
    this.box.addEventListener("copy", (event) => this.#copy(event));
    this.box.addEventListener("cut", (event) => this.#copy(event) && this.#clear());
    this.box.addEventListener("paste", (event) => this.#paste(event));
    this.box.addEventListener("focusin", () => this.#selected());
    sheet.draft.addEventListener("change", this.#onChange);
  }

  /** Draw it, once its element is on the page. */
  async build() {
    const held = this.ready &&
      document.activeElement === this.holder && [this.#selection.top, this.columns[this.#selection.left]];
    this.columns = this.sheet.columns.filter((column) => this.#showsAll || !column.rare || this.sheet.needs(column));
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
      (_, cell) => cell.getField() !== "id" && setTimeout(() => this.#edit()),
    );
    // Tabulator sets its first selection a moment after it is built.
    await new Promise((resolve) => table.on("tableBuilt", () => setTimeout(resolve, 10)));
    this.holder = this.box.querySelector(".tabulator-tableholder");
    mendRoles(this.box, this.sheet);
    this.ready = table === this.#table;
    if (this.ready && held)
      this.goTo(Math.min(held[0], this.#rowCount - 1), this.columns.includes(held[1]) ? held[1] : undefined);
  }

  destroy() {
    this.sheet.draft.removeEventListener("change", this.#onChange);
    this.ready = false;
    this.#table?.destroy();
  }

  /** Show the sheet's present values and problems. */
  refresh() {
    if (!this.ready) return;
    const [shown, wanted] = [this.#table.getDataCount(), this.#rowCount];
    const { top, bottom, left, right } = this.#selection;
    const lacksColumn =
      !this.box.querySelector(".cell-editor") &&
      this.sheet.columns.some((column) => !this.columns.includes(column) && this.sheet.needs(column));
    if (lacksColumn || shown - wanted > MOST_ROWS_DELETED_SINGLY) return this.build();
    if (shown < wanted) this.#table.addData(this.#rowIds(shown));
    if (shown > wanted) {
      this.#select(Math.min(top, wanted - 1), left, Math.min(bottom, wanted - 1), right);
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
    this.#reveal(row, n);
    this.#select(row, n);
    this.holder.focus();
  }

  /** Scroll a cell into view, and return its place in the box. */
  #reveal(row, n) {
    const { holder } = this;
    const widths = this.#table.getColumns().map((column) => column.getWidth());
    const [left, width, top] = [widths.slice(0, n + 1).reduce((sum, each) => sum + each), widths[n + 1], row * ROW_PX];
    holder.scrollLeft = Math.min(Math.max(holder.scrollLeft, left + width - holder.clientWidth), left - widths[0]);
    holder.scrollTop = Math.min(Math.max(holder.scrollTop, top + ROW_PX - holder.clientHeight), top);
    return { left: left - holder.scrollLeft, top: holder.offsetTop + top - holder.scrollTop, width, height: ROW_PX };
  }

  get #rowCount() {
    return Math.max(1, this.sheet.rows.length + (this.canEdit ? 1 : 0));
  }

  #rowIds(first) {
    return range(first, this.#rowCount - 1).map((id) => ({ id }));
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
  get #selection() {
    const [block] = this.#table.getRanges();
    if (!block) return { top: 0, bottom: 0, left: 0, right: 0 };
    const [left, right] = [block.getLeftEdge(), block.getRightEdge()].map((edge) => Math.max(0, edge - 1));
    return { top: block.getTopEdge(), bottom: block.getBottomEdge(), left, right };
  }

  #cell(row, n) {
    return this.#table.getRow(row).getCell(`c${n}`);
  }

  #select(top, left, bottom = top, right = left) {
    this.#table.getRanges()[0]?.setBounds(this.#cell(top, left), this.#cell(bottom, right));
    this.#selected();
  }

  #selected() {
    if (!this.ready || !this.box.contains(document.activeElement)) return;
    const { top, bottom } = this.#selection;
    this.#describe();
    this.onSelect(range(top, bottom).filter((row) => row < this.sheet.rows.length));
  }

  /** Say what the selected cell is for, or what is wrong with it. */
  #describe() {
    if (!this.box.contains(document.activeElement)) return fill(this.status);
    const { top, left } = this.#selection;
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

  #key(event) {
    if (event.target !== this.holder) return;
    const { top, left } = this.#selection;
    const command = (event.ctrlKey || event.metaKey) && !event.altKey;
    const types = event.key.length === 1 && !command;
    const actions = {
      Enter: () => this.#edit(),
      F2: () => this.#edit(),
      Delete: () => this.#clear(),
      Backspace: () => this.#clear(),
      ...(command && {
        d: () => this.#fillDown(),
        "-": () => this.#removeRows(),
        a: () => this.#select(0, 0, Math.max(0, this.sheet.rows.length - 1), this.columns.length - 1),
      }),
    };
    // Tab moves along the row, and from either end of it leaves the table.
    const next = event.key === "Tab" && this.columns[left + (event.shiftKey ? -1 : 1)];
    const action = next ? () => this.goTo(top, next) : types ? () => this.#edit(event.key) : actions[event.key];
    if (event.key === "Tab") event.stopPropagation();
    if (!action) return;
    event.preventDefault();
    event.stopPropagation();
    action();
  }

  /** Open the selected cell for typing, with the key that was pressed, if any, in place of its text. */
  #edit(typed = null) {
    const { top: row, left: n } = this.#selection;
    const { sheet } = this;
    const column = this.columns[n];
    if (column.type === "table") return this.#openNested(row, column);
    if (!this.canEdit) return;
    const value = sheet.value(row, column);
    const old = write(column, value);
    const options = {
      label: sheet.heading(column),
      old,
      typed,
      offers: sheet.offers(column),
      place: this.#reveal(row, n),
    };
    editCell(this.box, options, (text, move) => {
      // A value that is shown rounded, in other units, must not change because its cell was opened.
      if (text !== null && (text !== old || fault(column, value))) sheet.set([[row, column, read(column, text)]]);
      if (!move) return;
      // As in Excel, Enter after a run of Tabs returns to the column in which the run began.
      const began = this.#tabbed?.row === row && this.#tabbed.to === n ? this.#tabbed.from : n;
      const next = move.down > 0 ? began : Math.max(0, Math.min(n + move.across, this.columns.length - 1));
      this.#tabbed = move.across > 0 ? { row, from: began, to: next } : null;
      this.goTo(Math.max(0, Math.min(row + move.down, this.#rowCount - 1)), this.columns[next]);
    });
  }

  /** Set every selected cell from its row and column. */
  #setSelected(valueOf, from = this.#selection.top) {
    const { bottom, left, right } = this.#selection;
    const columns = this.columns.slice(left, right + 1);
    if (this.canEdit)
      this.sheet.set(range(from, bottom).flatMap((row) => columns.map((column) => [row, column, valueOf(column)])));
  }

  #clear() {
    this.#setSelected(() => undefined);
  }

  /** As in Excel: from the first selected row, or from the row above a single one. */
  #fillDown() {
    const { top, bottom } = this.#selection;
    const source = top === bottom ? top - 1 : top;
    if (source >= 0) this.#setSelected((column) => this.sheet.value(source, column), source + 1);
  }

  #removeRows() {
    if (this.canEdit) this.sheet.remove(this.#selection.top, this.#selection.bottom);
  }

  #copy(event) {
    if (event.target instanceof HTMLInputElement) return false;
    const { top, bottom, left, right } = this.#selection;
    const rows = range(top, bottom).map((row) =>
      this.columns.slice(left, right + 1).map((column) => write(column, this.sheet.value(row, column))),
    );
    event.clipboardData.setData("text/plain", writeBlock(rows));
    event.preventDefault();
    return true;
  }

  #paste(event) {
    if (event.target instanceof HTMLInputElement || !this.canEdit) return;
    event.preventDefault();
    try {
      this.sheet.set(pastedCells(event.clipboardData.getData("text/plain"), this.sheet, this.columns, this.#selection));
    } catch (error) {
      toast(error.message, { error: true });
    }
  }

  async #openNested(row, column) {
    if (row >= this.sheet.rows.length) return;
    const grid = new Grid(this.sheet.nested(row, column), { canEdit: this.canEdit, titled: false });
    const mark = () =>
      (grid.sheet.problems = new Map(
        grid.sheet.faults().map((found) => [`${found.row},${grid.sheet.columns.indexOf(found.column)}`, found.message]),
      ));
    const done = el("form", { method: "dialog", class: "row end" }, el("button", { class: "primary" }, "Done"));
    const dialog = openDialog(`${column.label} of row ${row + 1}`, [grid.element, done], { large: true });
    const follow = () => (mark(), grid.refresh());
    this.sheet.draft.addEventListener("change", follow);
    dialog.addEventListener("close", () => (this.sheet.draft.removeEventListener("change", follow), grid.destroy()));
    mark();
    await grid.build();
    grid.goTo(0);
  }

  #tools() {
    const tool = (label, title, action) =>
      el(
        "button",
        { type: "button", class: "small quiet", title, onclick: () => (action(), this.holder.focus()) },
        label,
      );
    const toggle = el("input", { type: "checkbox", onchange: () => ((this.#showsAll = toggle.checked), this.build()) });
    const editing = [
      tool("Add row", "Or just type in the last row", () => this.goTo(this.#rowCount - 1)),
      tool("Duplicate", "Copy the selected rows below themselves", () =>
        this.sheet.duplicate(this.#selection.top, this.#selection.bottom),
      ),
      tool("Fill down", "Ctrl+D", () => this.#fillDown()),
      tool("Delete rows", "Ctrl+−", () => this.#removeRows()),
    ];
    const more =
      this.sheet.columns.some(({ rare }) => rare) && el("label", { class: "check small" }, toggle, "All columns");
    return el("div", { class: "row spread sheet-tools" }, el("div", { class: "row" }, this.canEdit && editing), more);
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
