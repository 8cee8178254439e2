"""Make and edit workbooks in tests."""

import datetime
import io

import xlsxwriter

from truelevel.files.spreadsheets.sheets import read_sheets


def workbook(sheets):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "strings_to_formulas": False}) as book:
        dated = book.add_format({"num_format": "dd/mm/yyyy"})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    sheet.write(r, c, cell, dated if isinstance(cell, datetime.date) else None)
    return file.getvalue()


def opened(data):
    return {sheet.name: sheet.rows for sheet in read_sheets(data)}
