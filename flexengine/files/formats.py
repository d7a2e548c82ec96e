"""A report as a table, CSV, xlsx or JSON. Users' text stays text in terminals and spreadsheets."""

import csv
import datetime as dt
import io
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import reduce

import msgspec
from rich.cells import cell_len

from flexengine.contracts.prices import EXACT, in_dollars
from flexengine.core.codec import encode
from flexengine.files.reports import Cell, ColumnType, Report, column_type
from flexengine.inputs.problems import InputError, printable

__all__ = ["DayReport", "as_csv", "as_json", "as_table", "as_xlsx"]

# Where a cell could begin a formula: at the start, or after a semicolon, at which some countries'
# spreadsheets split a line whatever its quotation marks. Full-width signs count too.
_FORMULA = re.compile(r"(?:^|(?<=;))(?=[\s\"]*[-=+@\uff0d\uff1d\uff0b\uff20])")

# A statement is wide, so a table leaves these out where every row has none.
_SELDOM_USED = frozenset({"exercised", "assigned", "expired", "transferred"})
_DOLLARS = frozenset({"premium", "profit", "pays", "receives", "owed"})
_MAX_SHEET_ROWS = 1_048_575
_MAX_SHEET_WIDTH = 60


class DayReport(msgspec.Struct):
    """`types` says what each of the `columns` holds. Decimals, dates and times are strings."""

    report: str
    title: str
    date: dt.date
    columns: list[str]
    types: list[ColumnType]
    rows: list[dict[str, str | int | bool | None]]


def as_json(report: Report) -> bytes:
    # Row by row, because one call for a large day would keep the interpreter from other threads.
    rows = (dict(zip(report.columns, row, strict=True)) for row in report.rows)
    encoded = msgspec.Raw(b"[%b]" % b",".join([encode(row) for row in rows]))
    types = [column_type(name) for name in report.columns]
    empty = DayReport(report.name, report.title, report.date, report.columns, types, [])
    return encode(msgspec.structs.replace(empty, rows=encoded))


def as_csv(report: Report) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(report.columns)
    for row in report.rows:
        writer.writerow(_FORMULA.sub("'", _text(c)) if type(c) is str else _text(c) for c in row)
    return text.getvalue().encode()


def as_xlsx(report: Report) -> bytes:
    """Numbers and dates are a spreadsheet's own. Times are Chicago's, since it has no zones."""
    # It takes a while to import, and most venues never need it.
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    if len(report.rows) > _MAX_SHEET_ROWS:
        raise InputError(f"a worksheet holds {_MAX_SHEET_ROWS:,} rows; ask for CSV instead")
    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet(report.name)
    sheet.freeze_panes = "A2"
    for index, name in enumerate(report.columns):
        longest = max((len(_text(row[index])) for row in report.rows), default=0)
        width = min(max(longest, len(name)) + 3, _MAX_SHEET_WIDTH)
        sheet.column_dimensions[get_column_letter(index + 1)].width = width

    def sheet_cell(name: str, value: Cell) -> object:
        if isinstance(value, str):
            cell = WriteOnlyCell(sheet, printable(value))
            # Otherwise text that begins with = would be stored as a formula.
            cell.data_type = "s"
            return cell
        if name in _DOLLARS and isinstance(value, Decimal):
            cell = WriteOnlyCell(sheet)
            cell.value = value
            cell.number_format = "#,##0.00"
            return cell
        return value.replace(tzinfo=None) if isinstance(value, dt.datetime) else value

    sheet.append(report.columns)
    for row in report.rows:
        sheet.append([sheet_cell(*each) for each in zip(report.columns, row, strict=True)])
    file = io.BytesIO()
    workbook.save(file)
    return file.getvalue()


def as_table(report: Report) -> bytes:
    days = f"{report.since} to {report.date}" if report.since else report.date
    body = _table_body(report) if report.rows else ["Nothing to report."]
    return "\n".join([f"{report.title}, {days}", "", *body, ""]).encode()


def _table_body(report: Report) -> list[str]:
    columns = dict(zip(report.columns, zip(*report.rows, strict=True), strict=True))
    shown = {
        name: cells for name, cells in columns.items() if name not in _SELDOM_USED or any(cells)
    }
    lines = _table_lines(list(shown), zip(*shown.values(), strict=True))
    if profits := [cell for cell in columns.get("profit", ()) if isinstance(cell, Decimal)]:
        lines += ["", f"Total profit: {in_dollars(reduce(EXACT.add, profits)):f}"]
    return lines


def _table_lines(columns: Sequence[str], rows: Iterable[Sequence[Cell]]) -> list[str]:
    """Numbers line up on the right. Nothing is cut or wrapped, however narrow the terminal."""
    lines = [[name.replace("_", " ").capitalize() for name in columns]]
    numeric: set[int] = set()
    for row in rows:
        numeric.update(index for index, cell in enumerate(row) if type(cell) in (int, Decimal))
        lines.append([_brief(cell) for cell in row])
    widths = [max(cell_len(line[index]) for line in lines) for index in range(len(columns))]

    def padded(index: int, text: str) -> str:
        padding = " " * (widths[index] - cell_len(text))
        return padding + text if index in numeric else text + padding

    return ["  ".join(padded(*each) for each in enumerate(line)).rstrip() for line in lines]


def _brief(cell: Cell) -> str:
    if isinstance(cell, bool):
        return "yes" if cell else ""
    return f"{cell:%H:%M:%S}" if isinstance(cell, dt.datetime) else _text(cell)


def _text(cell: Cell) -> str:
    if isinstance(cell, str):
        return printable(cell)
    if isinstance(cell, Decimal):
        return f"{cell:f}"
    if isinstance(cell, dt.date):
        return cell.isoformat()
    return "" if cell is None else str(cell).lower()
