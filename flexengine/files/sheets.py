"""A file's rows as text, whether it is delimited text, a workbook, or a zip of one text file."""

import csv
import io
import unicodedata
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from datetime import date
from itertools import chain, islice
from typing import NamedTuple

from flexengine.inputs.problems import InputError, shorten
from flexengine.inputs.text import MAX_FILE_BYTES, decode

MAX_UNPACKED_BYTES = 32 * 1024 * 1024
MAX_ROWS = 250_000
MAX_CELLS = 5_000_000
MAX_SHEETS = 100

# A header is looked for among this many rows.
_HEAD_ROWS = 100
_LONGEST_CELL = 1_000
_LONGEST_LINE = 100_000
_SEPARATORS = ",;\t|"
_PADDING = " \t\n\0\u200b\u200e\u200f\ufeff"
_OLD_OR_LOCKED_WORKBOOK = b"\xd0\xcf\x11\xe0"
_END = "\ue000"


class Row(NamedTuple):
    """`number` is the one that an editor or a spreadsheet shows."""

    number: int
    # A tuple of strings is soon left alone by the garbage collector, whose pauses stop the venue.
    cells: tuple[str, ...]

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


class Sheet:
    """The rows that are not blank. Only `head` is read until `rows` is called."""

    def __init__(self, rows: Iterator[Row], *, name: str = "", separator: str = "") -> None:
        self.name = name
        self.separator = separator
        self._rest = _bounded(rows)
        self.head = list(islice(self._rest, _HEAD_ROWS))

    def rows(self) -> list[Row]:
        return self.head + list(self._rest)


def read_sheets(data: bytes) -> list[Sheet]:
    """A workbook's visible sheets, or a text file as each separator would split it."""
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"the file is larger than the limit of {MAX_FILE_BYTES:,} bytes")
    if data.startswith(_OLD_OR_LOCKED_WORKBOOK):
        raise InputError("an old or password-protected workbook cannot be read; save it as xlsx")
    if not data.startswith(b"PK\x03\x04"):
        return _text_sheets(data)
    parts = _unpack(data)
    if "[Content_Types].xml" in parts:
        # An entity could expand far beyond the limit, and no spreadsheet writes one.
        if any(b"<!ENTITY" in part.replace(b"\0", b"") for part in parts.values()):
            raise InputError("the workbook declares XML entities; save it again as xlsx or CSV")
        return _workbook_sheets(data)
    files = [part for name, part in parts.items() if not name.startswith("__MACOSX/")]
    if len(files) != 1:
        raise InputError("this is neither an xlsx workbook nor a zip of one file; save it as CSV")
    return _text_sheets(files[0])


def _unpack(data: bytes) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
            if sum(member.file_size for member in members) <= MAX_UNPACKED_BYTES:
                return {member.filename: _extract(archive, member) for member in members}
    except Exception as error:
        raise _damaged(error) from None
    raise InputError(f"the file unpacks to more than the limit of {MAX_UNPACKED_BYTES:,} bytes")


def _extract(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """Only these methods, read by size, stop at the size that the archive declares."""
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError("its kind of compression is not supported")
    with archive.open(member) as file:
        return file.read(member.file_size + 1)


def _damaged(error: Exception) -> InputError:
    """The zip and XML readers raise errors of nearly every kind at a damaged file."""
    return InputError(f"the workbook or zip cannot be read ({shorten(str(error))}); save it again")


def _workbook_sheets(data: bytes) -> list[Sheet]:
    import openpyxl

    # Its warnings are about styles and extensions, which have no bearing on values.
    warnings.filterwarnings("ignore", module=r"openpyxl\.")
    try:
        book = openpyxl.load_workbook(
            io.BytesIO(data), read_only=True, data_only=True, keep_links=False
        )
        visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        for sheet in visible:
            # Some writers declare the wrong size, which would cut the table short.
            sheet.reset_dimensions()
    except Exception as error:
        raise _damaged(error) from None
    return [
        Sheet(_workbook_rows(sheet.iter_rows(values_only=True)), name=sheet.title)
        for sheet in visible[:MAX_SHEETS]
    ]


def _workbook_rows(rows: Iterable[Iterable[object]]) -> Iterator[Row]:
    try:
        for number, values in enumerate(rows, 1):
            yield Row(number, tuple(map(_as_text, values)))
    except Exception as error:
        raise _damaged(error) from None


def _as_text(value: object) -> str:
    """A float becomes the shortest text that gives it back, which is what was typed."""
    if value is None:
        return ""
    return value.isoformat()[:10] if isinstance(value, date) else _tidy(str(value))


def _text_sheets(data: bytes) -> list[Sheet]:
    text = decode(data)
    if not text.strip():
        raise InputError("the file is empty")
    if text.count("\n") > MAX_ROWS:
        raise _too_many()
    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        if len(line) > _LONGEST_LINE:
            raise InputError(f"row {number}: it is longer than {_LONGEST_LINE:,} characters")
    start = "".join(lines[:_HEAD_ROWS])
    present = sorted(filter(start.count, _SEPARATORS), key=start.count, reverse=True)
    sheets, failures = [], []
    for separator in present or ",":
        try:
            sheets.append(Sheet(_text_rows(lines, separator), separator=separator))
        except InputError as failure:
            failures.append(failure)
    if not sheets:
        raise failures[0]
    return sheets


def _text_rows(lines: list[str], separator: str) -> Iterator[Row]:
    # A quote left open would swallow the rest of the file unnoticed, and this last line with it.
    ended = chain((line + "\n" for line in lines), [_END])
    reader = csv.reader(ended, delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if number > len(lines):
                return
            if reader.line_num > len(lines):
                break
            yield Row(number, tuple(map(_tidy, cells)))
            number = reader.line_num + 1
    except csv.Error:
        pass
    raise InputError(f"row {number}: a quotation mark is never closed, or the file is not text")


def _tidy(cell: str) -> str:
    cell = cell[:_LONGEST_CELL]
    return (cell if cell.isascii() else unicodedata.normalize("NFKC", cell)).strip(_PADDING)


def _too_many() -> InputError:
    return InputError(f"the limit is {MAX_ROWS:,} rows and {MAX_CELLS:,} cells")


def _bounded(rows: Iterator[Row]) -> Iterator[Row]:
    cells = 0
    for row in rows:
        cells += len(row.cells)
        if cells > MAX_CELLS or row.number > MAX_ROWS + 1:
            raise _too_many()
        if any(row.cells):
            yield row
