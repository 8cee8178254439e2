"""Find a table in a spreadsheet, and read its rows in the caller's units."""

import datetime
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import Any

from pydantic import BaseModel, ConfigDict

from truelevel.errors import InputError, unknown
from truelevel.files.spreadsheets import values
from truelevel.files.spreadsheets.headers import Field, Header, likeness, match_headers, read_header
from truelevel.files.spreadsheets.sheets import Cell, Sheet, cell_text, column_letters, read_sheets
from truelevel.files.spreadsheets.units import unit_named, units_like

_HEADER_SEARCH_ROWS = 40
_MAX_COLUMNS = 200
_MAX_PROBLEMS = 20
_FOOTER = re.compile(r"(grand |sub-?)?(totals?|sum|summe|average|mean)\W*|(notes?|source)\b.*", re.IGNORECASE)


class ReadOptions(BaseModel):
    """What a user can say where a table is ambiguous, or was matched wrongly."""

    model_config = ConfigDict(extra="forbid", frozen=True, use_attribute_docstrings=True)

    sheet: str | None = None
    """By default, the sheet whose headers fit best."""
    columns: dict[str, str | None] = {}
    """For a field, the header or the letter of its column; or null to leave it out."""
    units: dict[str, str] = {}
    """For a field, the unit of its column."""
    decimal_mark: values.DecimalMark | None = None
    date_order: values.DateOrder | None = None
    encoding: str | None = None
    """The code page of a text file, such as cp1251."""


@dataclass(frozen=True)
class Row:
    """One row: for the key of every field a str, a float or a date, or None where the cell is empty or absent."""

    place: str
    """Such as "sheet 'Columns', row 12", for messages."""
    values: Mapping[str, Any]

    def __getitem__(self, key: str) -> Any:
        return self.values[key]


@dataclass
class Table:
    """A table whose headers have been matched. Show `mapping()` for confirmation, then call `read()`."""

    sheet: Sheet
    sheet_names: list[str]
    fields: Sequence[Field]
    options: ReadOptions
    headers: list[Header]
    header_row: int
    first_row: int
    columns: dict[str, int]
    """The column of each field that was found."""
    notes: list[str] = field(default_factory=list)
    """What was assumed or left out. `read()` adds to them."""

    def unit(self, wanted: Field) -> str | None:
        """Return the unit that the user or the header gives to a field, if either does."""
        if wanted.key in self.options.units:
            return unit_named(self.options.units[wanted.key])
        return self.headers[self.columns[wanted.key]].unit if wanted.key in self.columns else None

    def mapping(self) -> dict[str, Any]:
        """Describe, as JSON values, the columns of the file and what each field was matched to."""
        body = [row for row in self.sheet.rows[self.first_row : self.first_row + 50] if any(row)][:3]
        return {
            "sheet": self.sheet.name,
            "sheets": self.sheet_names,
            "header_row": self.header_row + 1,
            "columns": [
                {"letter": column_letters(n), "header": h.text, "examples": [cell_text(_at(r, n))[:60] for r in body]}
                for n, h in enumerate(self.headers)
            ],
            "fields": [
                {
                    "key": wanted.key,
                    "title": wanted.title,
                    "required": wanted.required,
                    "column": column_letters(self.columns[wanted.key]) if wanted.key in self.columns else None,
                    "unit": self.unit(wanted) or wanted.unit,
                    "unit_assumed": bool(wanted.unit and not self.unit(wanted)),
                    "units": units_like(wanted.unit) if wanted.unit else [],
                }
                for wanted in self.fields
            ],
        }

    def read(self) -> list[Row]:
        """Return the rows, or raise `InputError` with each cell that cannot be read."""
        if missing := [wanted for wanted in self.fields if wanted.required and wanted.key not in self.columns]:
            found = ", ".join(f"'{header.text}'" for header in self.headers[:20] if header.text)
            hint = f"the headers in {self.sheet.place(self.header_row)} are {found}. Rename one, or choose its column"
            raise InputError(*(f"no column was found for '{wanted.title}': {hint}" for wanted in missing))
        body = self._body()
        if not body:
            raise InputError(f"there are no rows under the headers in {self.sheet.place(self.header_row)}")
        rows: dict[int, dict[str, Any]] = {n: dict.fromkeys(wanted.key for wanted in self.fields) for n in body}
        problems: list[tuple[int, str]] = []
        numeric = [self.columns[f.key] for f in self.fields if "number" in f.kind and f.key in self.columns]
        marks = values.decimal_marks({_at(row, column) for row in body.values() for column in numeric})
        for wanted in (wanted for wanted in self.fields if wanted.key in self.columns):
            column = self.columns[wanted.key]
            cells = {n: _at(row, column) for n, row in body.items()}
            mark = self._decimal_mark(cells, column, marks) if "number" in wanted.kind else "."
            order = self._date_order(cells, wanted) if wanted.kind == "date" else None
            if wanted.unit and not self.unit(wanted):
                self.note(f"The column '{self.headers[column].text}' names no unit, so it is read in {wanted.unit}.")
            for n, cell in cells.items():
                try:
                    rows[n][wanted.key] = self._value(wanted, cell, mark, order)
                except ValueError as error:
                    problems.append((n, f"{self.sheet.place(n, column)} ({self.headers[column].text}): {error}"))
        if problems:
            raise InputError(*(message for _, message in sorted(problems)[:_MAX_PROBLEMS]))
        return [Row(self.sheet.place(n), row) for n, row in rows.items()]

    def note(self, text: str) -> None:
        """Tell the user something, once."""
        if text not in self.notes:
            self.notes.append(text)

    def _value(
        self, wanted: Field, cell: Cell, mark: values.DecimalMark, order: values.DateOrder | None
    ) -> str | float | datetime.date | None:
        if not cell_text(cell) or (values.is_blank(cell) and wanted.kind != "text"):
            return None
        if "number" in wanted.kind:
            try:
                return values.read_number(cell, mark, self.unit(wanted) or wanted.unit, wanted.unit)
            except ValueError:
                if wanted.kind == "number":
                    raise
        if wanted.kind == "date":
            return values.read_date(cell, order)
        # Some programs write the name 12 as 12.0, and macOS splits accents from their letters.
        text = re.sub(r"^(-?[0-9]+)[.,]0$", r"\1", cell_text(cell))
        return unicodedata.normalize("NFC", " ".join(text.split()))

    def _body(self) -> dict[int, list[Cell]]:
        body, skipped = {}, []
        heading = [cell_text(cell) for cell in self.sheet.rows[self.header_row] if cell_text(cell)]
        width = max(len(row) for row in self.sheet.rows[self.header_row : self.first_row])
        for n, row in enumerate(self.sheet.rows[self.first_row :], self.first_row):
            texts = [text for text in map(cell_text, row) if text]
            if not texts or texts == heading or all(re.fullmatch(r"[-=_:]+", text) for text in texts):
                continue
            is_remark = len(texts) == 1 and len(self.columns) > 2 and len(texts[0].split()) > 2
            if is_remark or texts[0].startswith("# ") or _FOOTER.fullmatch(texts[0]):
                skipped.append(f"{n + 1} ('{texts[0][:30]}')")
            elif self.sheet.separator and any(row[width:]):
                raise InputError(
                    f"{self.sheet.place(n)} has more cells than the header has; "
                    f"put quotation marks around any value that holds '{self.sheet.separator}'"
                )
            else:
                body[n] = row
        if skipped:
            self.note(f"Rows of totals or remarks were left out: {', '.join(skipped[:10])}.")
        return body

    def _decimal_mark(
        self, cells: Mapping[int, Cell], column: int, table_marks: set[values.DecimalMark]
    ) -> values.DecimalMark:
        if self.options.decimal_mark:
            return self.options.decimal_mark
        marks = values.decimal_marks(set(cells.values())) or table_marks
        if len(marks) == 1:
            return next(iter(marks))
        doubtful = {n: cell_text(cell) for n, cell in cells.items() if values.reads_two_ways(cell)}
        if not doubtful:
            return "," if values.decimal_marks(cells.values()) == {","} else "."
        n, text = next(iter(doubtful.items()))
        if not marks and self.sheet.separator != ";" and not any("," in other for other in doubtful.values()):
            if self.sheet.separator != ",":
                self.note(f"The point in numbers such as {text} is read as a decimal mark.")
            return "."
        raise InputError(
            f"{self.sheet.place(n, column)}: in '{text}' the mark may divide thousands or decimals, and the other "
            "numbers do not settle it; choose the decimal mark, or save the table as .xlsx"
        )

    def _date_order(self, cells: Mapping[int, Cell], wanted: Field) -> values.DateOrder | None:
        if self.options.date_order:
            return self.options.date_order
        orders = values.date_orders(cells.values())
        if len(orders) > 1:
            raise InputError(f"some dates under '{wanted.title}' have the day first and others the month; use one way")
        if not orders and (hint := re.search(r"(?i)dd\Wmm|mm\Wdd\Wyy", self.headers[self.columns[wanted.key]].text)):
            return "day-first" if hint[0][0] in "dD" else "month-first"
        return next(iter(orders), None)


def find_table(source: bytes | str, fields: Sequence[Field], options: ReadOptions | None = None) -> Table:
    """Find the headers that fit `fields` best, in .xlsx, .xls, .ods or CSV bytes, or in pasted text."""
    options = options or ReadOptions()
    sheets = read_sheets(source, options.encoding)
    names = [sheet.name for sheet in sheets]
    if options.sheet and names != [""]:
        if options.sheet not in names:
            raise InputError(unknown("sheet", options.sheet, names))
        sheets = [sheets[names.index(options.sheet)]]
    candidates = []
    for sheet in sheets:
        filled = [n for n, row in enumerate(sheet.rows[:2000]) if any(row)][:_HEADER_SEARCH_ROWS]
        readings = [(n, *_headers(sheet, n)) for n in filled]
        readings += [(n, *two_rows) for n in filled if (two_rows := _grouped_headers(sheet, n))]
        for n, headers, first_row in readings:
            matches = match_headers(headers, fields)
            named = sum(bool(header.words) for header in headers)
            score = (named > 1, round(sum(score for _, score in matches.values()), 6), named)
            columns = {key: column for key, (column, _) in matches.items()}
            candidates.append((score, Table(sheet, names, fields, options, headers, n, first_row, columns)))
    if not candidates:
        raise InputError("the file has no filled cells")
    table = max(candidates, key=lambda candidate: candidate[0])[1]
    _apply_choices(table)
    _note_guesses(table)
    return table


def _at(row: Sequence[Cell], column: int) -> Cell:
    return row[column] if column < len(row) else None


def _headers(sheet: Sheet, n: int) -> tuple[list[Header], int]:
    """Read row `n` as headers, with the row under it if that holds only units."""
    texts = [cell_text(cell) for cell in sheet.rows[n][:_MAX_COLUMNS]]
    below = [cell_text(cell).strip("()[] -") for cell in sheet.rows[n + 1]] if n + 1 < len(sheet.rows) else []
    headers = [read_header(text) for text in texts]
    if any(below) and all(unit_named(text) for text in below if text):
        units = (unit_named(cell_text(_at(below, column))) for column in range(len(headers)))
        return [replace(header, unit=header.unit or unit) for header, unit in zip(headers, units, strict=True)], n + 2
    return headers, n + 1


def _grouped_headers(sheet: Sheet, n: int) -> tuple[list[Header], int] | None:
    """Read two rows as headers, as where `Size (mm)` spans `b` and `h`, and other headers span both rows."""
    below = sheet.rows[n + 1] if n + 1 < len(sheet.rows) else []
    if not any(below) or any(re.search(r"^\W*\d", cell_text(cell)) for cell in below):
        return None
    upper, (lower, first_row) = _headers(sheet, n)[0], _headers(sheet, n + 1)
    headers, group = [], None
    for above, own in zip_longest(upper, lower, fillvalue=read_header("")):
        group = above if above.text else group
        unit = own.unit or (group.unit if group else None)
        headers.append(
            Header(own.text, own.words, unit) if own.words else Header(above.text, above.words, own.unit or above.unit)
        )
    return headers, first_row


def _apply_choices(table: Table) -> None:
    fields = {wanted.key: wanted for wanted in table.fields}
    for key in (*table.options.columns, *table.options.units):
        if key not in fields:
            raise InputError(unknown("field", key, fields))
    by_letter = {column_letters(n): n for n in range(len(table.headers))}
    by_text = {header.text: n for n, header in enumerate(table.headers) if header.text}
    chosen = {}
    for key, name in table.options.columns.items():
        if name and name not in by_letter and name not in by_text:
            raise InputError(unknown("column", name, by_text))
        if name:
            chosen[key] = by_letter[name] if name in by_letter else by_text[name]
    kept = {k: n for k, n in table.columns.items() if k not in table.options.columns and n not in chosen.values()}
    table.columns = kept | chosen
    for key, unit in table.options.units.items():
        target = fields[key].unit
        if target is None:
            raise InputError(f"'{fields[key].title}' has no unit")
        if unit_named(unit) not in units_like(target):
            raise InputError(unknown(f"unit of '{fields[key].title}',", unit, units_like(target)))


def _note_guesses(table: Table) -> None:
    if page := table.sheet.guessed_encoding:
        table.note(f"The file does not state its encoding; it was read as {page}. Check names with accents.")
    if len(table.sheet_names) > 1:
        table.note(f"Of {len(table.sheet_names)} sheets, only '{table.sheet.name}' was read.")
    unused = [header for n, header in enumerate(table.headers) if header.text and n not in table.columns.values()]
    if unused:
        table.note("These columns were not used: " + ", ".join(f"'{header.text}'" for header in unused) + ".")
    for wanted in table.fields:
        if wanted.key in table.columns and wanted.key not in table.options.columns:
            used = table.headers[table.columns[wanted.key]]
            for rival in unused:
                if likeness(rival, wanted) >= likeness(used, wanted) - 0.1:
                    table.note(f"'{wanted.title}' was read from '{used.text}', though '{rival.text}' fits too.")
