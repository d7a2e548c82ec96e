"""Every layout, saved in every way, gives the same command; and nothing crashes the reader."""

import csv
import io
import re
import zipfile
from datetime import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from flexengine.files import sheets
from flexengine.files.settlements import ChoiceNeeded
from flexengine.inputs.problems import InputError
from flexengine.inputs.text import MAX_FILE_BYTES
from tests.support.desk import Desk
from tests.support.settlement_files import LAYOUTS, TABLE, joined, prices, read, split, workbook

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=250)
NUMBER = re.compile(r"-?[0-9,]*\.?[0-9]+")
ISO_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")


def each_cell(text, change):
    return [[change(cell) for cell in row] for row in split(text)]


def european(cell):
    is_number = NUMBER.fullmatch(cell.rstrip("AB"))
    return cell.translate(str.maketrans(",.", ".,")) if is_number else cell


def typed(cell):
    """As a spreadsheet takes it, with the noise of its arithmetic."""
    if ISO_DATE.fullmatch(cell):
        return datetime.fromisoformat(cell)
    if NUMBER.fullmatch(cell):
        number = float(cell.replace(",", ""))
        return int(number) if number.is_integer() else number * 0.1 * 10
    return cell or None


def dated(spelling):
    return lambda text: joined(
        each_cell(text, lambda c: f"{typed(c):{spelling}}" if ISO_DATE.fullmatch(c) else c)
    )


def zipped(files):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return saved.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


SAVINGS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 with tabs": lambda text: joined(split(text), delimiter="\t").encode("utf-16"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-be"),
    "Western code page": lambda text: f"Règlements, en ¢\n{text}".encode("cp1252"),
    "Japanese code page": lambda text: f"清算値段表\n{text}".encode("cp932"),
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
    "decimal commas": lambda text: joined(each_cell(text, european), delimiter=";"),
    "quoted decimal commas": lambda text: joined(each_cell(text, european), quoting=csv.QUOTE_ALL),
    "title rows": lambda text: f'Settlements, final; "v2"\nExported,2027-01-12\n\n{text}',
    "blank rows": lambda text: text.replace("\n", "\n\n  \n,,,\n"),
    "upper case": str.upper,
    "lower case": str.lower,
    "padding": lambda text: joined(each_cell(text, lambda cell: f" {cell}\u00a0")),
    "a margin": lambda text: joined([["", *row, ""] for row in split(text)]),
    "whole numbers with a point": lambda text: joined(
        each_cell(text, lambda cell: f"{cell}.0" if cell.isdigit() else cell)
    ),
    "negatives in brackets": lambda text: re.sub(r",-(0\.[0-9]+)", r",(\1)", text),
    "month names": dated("%d %b %Y"),
    "points in dates": dated("%d.%m.%Y"),
    "xlsx of text": lambda text: workbook(split(text)),
    "xlsx of floats, after a cover": lambda text: workbook([["Notes"]], each_cell(text, typed)),
    "zip": lambda text: zipped({"settle.csv": text}),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_way_of_saving_changes_nothing(layout, saving):
    text, contract = LAYOUTS[layout]
    clean, saved = read(text, contract=contract), read(SAVINGS[saving](text), contract=contract)
    assert (saved.command, saved.summary.layout) == (clean.command, clean.summary.layout)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_engine_takes_all_that_the_summary_says(layout):
    text, contract = LAYOUTS[layout]
    file, desk = read(text, contract=contract), Desk(settlements={})
    *_, done = desk.engine.handle(file.command, "clearing", desk.now)
    summary = file.summary
    assert (done.settlements, done.options, done.risk_factors) == (
        len(summary.settlements),
        summary.options,
        summary.risk_factors,
    )


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("HEG27,2027-01-13,85,", "f.csv: row 6: 2027-01-13 is in the future; today is 2027-01-12"),
        ("LEG27-20270205-230.5-C-A,2027-01-11,,", "f.csv: row 6: LE standard strikes are positive"),
    ],
)
def test_a_rules_refusal_names_the_row_and_nothing_is_applied(row, message):
    file, desk = read(TABLE + row, name="f.csv"), Desk(settlements={})
    (rejected,) = desk.engine.handle(file.command, "clearing", desk.now)
    assert file.locate(rejected).startswith(message)
    assert not any(f.settlement for product in desk.view.products() for f in product.futures)


def test_an_ambiguous_date_names_its_row_and_the_flag_that_settles_it():
    text = "symbol,date,settle\nLEG27,01/01/2027,230\nLEG27,04/01/2027,231"
    with pytest.raises(ChoiceNeeded, match=r"^f: row 3: .* ambiguous.*--date-order") as caught:
        read(text, name="f")
    assert caught.value.parameter == "date_order"
    assert prices(read(text, date_order="dmy"))[1] == ("LEG27", "2027-01-04", "231")


def test_a_second_table_in_a_workbook_is_mentioned():
    file = read(workbook(split(TABLE), split(TABLE)))
    assert file.summary.notes == ["only the sheet 'Sheet1' was read, not 'Sheet2'"]


def with_sheet(change):
    parts = unzipped(workbook(split(TABLE)))
    name = "xl/worksheets/sheet1.xml"
    return zipped(parts | {name: change(parts[name])})


def test_a_workbook_that_understates_its_size_is_read_to_the_end():
    data = with_sheet(lambda xml: xml.replace(b'ref="A1:D5"', b'ref="A1:A1"'))
    assert read(data).command == read(TABLE).command


UNREADABLE = {
    "the file is empty": lambda: b"\xef\xbb\xbf \n",
    "row 1: 'name, age' is not the start of a file": lambda: b"name,age\nsmith,40",
    "nothing to import": lambda: b"symbol,date,settle\n",
    "an old or password-protected workbook": lambda: b"\xd0\xcf\x11\xe0" + bytes(500),
    "workbook or zip cannot be read": lambda: workbook(split(TABLE))[:-40],
    "neither an xlsx workbook nor a zip of one": lambda: zipped({"a.csv": TABLE, "b.csv": TABLE}),
    "larger than the limit": lambda: bytes(MAX_FILE_BYTES + 1),
    "unpacks to more than the limit": lambda: with_sheet(
        lambda xml: xml + b" " * sheets.MAX_UNPACKED_BYTES
    ),
    "declares XML entities": lambda: with_sheet(
        lambda xml: b'<!DOCTYPE a [<!ENTITY b "c">]>' + xml
    ),
    "the limit is 250,000 rows": lambda: with_sheet(
        lambda xml: xml.replace(b'<row r="5"', b'<row r="999999999"')
    ),
    "250,000 rows and": lambda: TABLE + "\n" * sheets.MAX_ROWS,
    "row 6: it is longer than 100,000 characters": lambda: TABLE + "," * 100_001,
    "rows and 5,000,000 cells": lambda: (TABLE + ("," * 99_999 + "\n") * 51).encode(),
}


@pytest.mark.parametrize("message", UNREADABLE)
def test_a_file_that_cannot_be_read_says_why(message):
    with pytest.raises(InputError, match=message):
        read(UNREADABLE[message]())


def reads_or_explains(content, contract=None):
    """Whatever is read must also be safe to hand to the engine, and account for every row."""
    try:
        file = read(content, contract=contract)
    except InputError as error:
        lines = str(error).splitlines()
        assert lines
        assert all(line.isprintable() and len(line) < 1_000 for line in lines)
        return
    summary = file.summary
    skipped = sum(each.count for each in summary.skipped)
    assert len(summary.settlements) + summary.options + skipped == summary.rows
    desk = Desk(settlements={})
    last = desk.engine.handle(file.command, "clearing", desk.now)[-1]
    assert last.type == "settlements_imported" or file.locate(last).startswith("row ")


ODD_CELLS = st.one_of(
    st.text(max_size=12),
    st.sampled_from([cell for text, _ in LAYOUTS.values() for row in split(text) for cell in row]),
    st.sampled_from(["0", "99", "12", "209912", "2099-12-31", "2000-01-01", "1e9", "1e-99", "²"]),
    st.sampled_from(["9" * 5_000, "9999-12-31", "0001-01-01", "LEZ99", "DYF00", "79999", "."]),
    st.decimals().map(str),
)


@SEEDED
@given(st.sampled_from(list(LAYOUTS)), st.data())
def test_no_change_of_cells_crashes_the_reader(layout, data):
    text, contract = LAYOUTS[layout]
    rows = split(text)
    for _ in range(data.draw(st.integers(1, 4))):
        row = rows[data.draw(st.integers(0, len(rows) - 1))]
        column = data.draw(st.integers(0, len(row)))
        row[column : column + 1] = data.draw(st.lists(ODD_CELLS, max_size=2))
    reads_or_explains(joined(rows, escapechar="\\"), contract)


@SEEDED
@given(st.sampled_from(list(LAYOUTS)), st.integers(0, 1_500), st.integers(0, 50), st.binary())
def test_no_change_of_bytes_crashes_the_reader(layout, start, length, noise):
    text, contract = LAYOUTS[layout]
    data = text.encode()
    start %= len(data)
    reads_or_explains(data[:start] + noise + data[start + length :], contract)


@settings(SEEDED, max_examples=60)
@given(st.integers(0, 10_000), st.integers(0, 8), st.sampled_from([b"", b"9", b"<", b'"', b"\xff"]))
def test_no_damage_to_a_workbook_crashes_the_reader(start, length, noise):
    def damage(data):
        return data[: start % len(data)] + noise + data[start % len(data) + length :]

    reads_or_explains(with_sheet(damage))
    reads_or_explains(damage(workbook(split(TABLE))))
