"""Reports, events and views as lists of dicts, which pandas and polars take directly.

Prices and dollars stay exact, as Decimals. Times are in Chicago's zone.
"""

import datetime as dt
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any

import msgspec

from flexengine.contracts.times import CHICAGO
from flexengine.core.events import Event

Row = dict[str, Any]

# For the column types that JSON carries as text.
_PARSERS: dict[str, Callable[[Any], object]] = {
    "decimal": Decimal,
    "date": dt.date.fromisoformat,
    "time": dt.datetime.fromisoformat,
}


class _Report(msgspec.Struct):
    columns: list[str]
    rows: list[Row]
    types: list[str] = []


def as_rows(records: Iterable[msgspec.Struct]) -> list[Row]:
    """Events or views, such as `client.positions`, as rows that all have the same keys."""
    return _uniform([_row(record) for record in records])


def report_rows(body: bytes) -> list[Row]:
    report = msgspec.json.decode(body, type=_Report)
    for column, kind in zip(report.columns, report.types, strict=False):
        if parse := _PARSERS.get(kind):
            for row in report.rows:
                row[column] = None if row[column] is None else parse(row[column])
    return _uniform(report.rows)


def _row(record: msgspec.Struct) -> Row:
    row: Row = {"type": record.type} if isinstance(record, Event) else {}
    for name, value in msgspec.structs.asdict(record).items():
        is_nested = isinstance(value, list | msgspec.Struct)
        row[name] = msgspec.to_builtins(value) if is_nested else value
    return row


def _uniform(rows: list[Row]) -> list[Row]:
    """Gives every row every column, and each column's Decimals one number of places.

    polars takes a column's places from its first rows, and would cut 2.525 to 2.5 further down.
    """
    places: dict[str, int] = {}
    for row in rows:
        for column, value in row.items():
            needed = len(f"{value:f}".partition(".")[2]) if isinstance(value, Decimal) else 0
            places[column] = max(places.get(column, 0), needed)
    return [{column: _cell(row.get(column), places[column]) for column in places} for row in rows]


def _cell(value: object, places: int) -> object:
    if isinstance(value, Decimal):
        return Decimal(f"{value:.{places}f}")
    # With two offsets in a column, as around a change of the clocks, pandas would see no times.
    return value.astimezone(CHICAGO) if isinstance(value, dt.datetime) else value
