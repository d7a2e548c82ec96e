"""A report as a table, CSV or JSON. Users' text stays text in a terminal and in a spreadsheet."""

import csv
import datetime as dt
import io
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal

import msgspec
from rich.cells import cell_len

from flexengine.core.codec import encode
from flexengine.files.reports import Cell, Report
from flexengine.inputs.problems import printable

__all__ = ["DayReport", "as_csv", "as_json", "as_table"]

# Where a cell could begin a formula: at the start, or after a semicolon, at which some countries'
# spreadsheets split a line whatever its quotation marks. Full-width signs count too.
_FORMULA = re.compile(r"(?:^|(?<=;))(?=[\s\"]*[-=+@\uff0d\uff1d\uff0b\uff20])")


class DayReport(msgspec.Struct):
    report: str
    title: str
    date: dt.date
    columns: list[str]
    rows: list[dict[str, str | int | bool | None]]


def as_json(report: Report) -> bytes:
    # Row by row, because one call for a large day would keep the interpreter from other threads.
    rows = (dict(zip(report.columns, row, strict=True)) for row in report.rows)
    encoded = msgspec.Raw(b"[%b]" % b",".join([encode(row) for row in rows]))
    empty = DayReport(report.name, report.title, report.date, report.columns, [])
    return encode(msgspec.structs.replace(empty, rows=encoded))


def as_csv(report: Report) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(report.columns)
    for row in report.rows:
        writer.writerow(_FORMULA.sub("'", _text(c)) if type(c) is str else _text(c) for c in row)
    return text.getvalue().encode()


def as_table(report: Report) -> bytes:
    body = _table_lines(report.columns, report.rows) if report.rows else ["Nothing to report."]
    return "\n".join([f"{report.title}, {report.date}", "", *body, ""]).encode()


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
