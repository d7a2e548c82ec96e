"""A table's header: columns by name, whatever their case, spacing and order."""

import re
from collections.abc import Callable, Iterable, Iterator

from flexengine.files.sheets import Row, Sheet
from flexengine.inputs.problems import InputError

# "Settle (c/lb)" is "settle", and "Adj Close**" is "adjclose".
_DECORATION = re.compile(r"\([^()]*\)|\[[^][]*\]|[\W_]")


class Header:
    def __init__(self, row: Row) -> None:
        self.row = row.number
        self.titles = row.cells
        self.names = [column_name(title) for title in row.cells]
        self._columns = {name: index for index, name in enumerate(self.names) if name}

    def column(self, *names: str) -> int | None:
        """That of the first of `names` which the table has."""
        for name in names:
            if name in self._columns:
                if self.names.index(name) != self._columns[name]:
                    raise InputError(f"row {self.row}: two columns are headed '{name}'")
                return self._columns[name]
        return None

    def require(self, *names: str) -> int:
        column = self.column(*names)
        if column is None:
            raise InputError(f"row {self.row}: there is no column headed '{names[0]}'")
        return column

    def cells(self, row: Row) -> Callable[..., str]:
        """Gives the first cell that is not empty under any of the names that it is called with."""
        return lambda *names: next(filter(None, self.values([row], *names)), "")

    def values(self, rows: Iterable[Row], *names: str) -> Iterator[str]:
        columns = [self._columns.get(name) for name in names]
        return (row.cell(column) for row in rows for column in columns)

    def check_width(self, row: Row) -> None:
        if any(row.cells[len(self.titles) :]):
            raise ValueError(
                "it has more cells than the header; put quotation marks round a value with a comma"
            )


def column_name(title: str) -> str:
    return _DECORATION.sub("", title.lower())


def find_header(sheet: Sheet, fits: Callable[[set[str]], bool]) -> Header | None:
    for row in sheet.head:
        header = Header(row)
        if fits(set(header.names)):
            return header
    return None
