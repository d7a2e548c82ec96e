import csv
import io
import json
from datetime import date
from decimal import Decimal

import pytest

from flexengine.files.formats import as_csv, as_json, as_table
from flexengine.files.reports import Report
from tests.support.desk import moment


def report(columns, *rows):
    return Report("sample", "Sample", date(2027, 1, 12), columns.split(), list(rows))


SAMPLE = report(
    "account time net owed busted note",
    ("牧場", moment("2027-01-12 08:50:00.25"), -20, Decimal("-1250.50"), True, None),
    ("[red]a", moment("2027-01-12 09:00"), 5, Decimal("0.00"), False, 'say "no", twice'),
)


def test_csv_keeps_negative_numbers_as_numbers():
    assert as_csv(SAMPLE).decode().split("\r\n") == [
        "account,time,net,owed,busted,note",
        "牧場,2027-01-12T08:50:00.250000-06:00,-20,-1250.50,true,",
        '[red]a,2027-01-12T09:00:00-06:00,5,0.00,false,"say ""no"", twice"',
        "",
    ]


def test_json_carries_decimals_as_strings():
    answer = json.loads(as_json(SAMPLE))
    assert (answer["report"], answer["date"], len(answer["rows"])) == ("sample", "2027-01-12", 2)
    assert answer["rows"][0] == {
        "account": "牧場",
        "time": "2027-01-12T08:50:00.250000-06:00",
        "net": -20,
        "owed": "-1250.50",
        "busted": True,
        "note": None,
    }
    assert json.loads(as_json(report("a")))["rows"] == []


def test_a_table_lines_up_wide_letters_and_numbers():
    assert as_table(SAMPLE).decode().splitlines() == [
        "Sample, 2027-01-12",
        "",
        "Account  Time      Net      Owed  Busted  Note",
        "牧場     08:50:00  -20  -1250.50  yes",
        '[red]a   09:00:00    5      0.00          say "no", twice',
    ]
    assert as_table(report("a")).endswith(b"Nothing to report.\n")


@pytest.mark.parametrize(
    "text",
    ["=1+1", "+1", "-2+3", "@SUM(A1)", " =1", "\t=1", "\r=1", "a\n=1", "a;=1;", '"=1', "\uff1d1"],
)
@pytest.mark.parametrize("separator", ",;\t")
def test_no_text_becomes_a_formula_however_a_spreadsheet_splits_the_line(text, separator):
    written = as_csv(report("id note", (text, text))).decode()
    cells = [cell for row in csv.reader(io.StringIO(written), delimiter=separator) for cell in row]
    assert not [cell for cell in cells if cell.lstrip().startswith(tuple("=+-@\uff1d"))]


def test_control_characters_do_not_reach_a_terminal():
    hostile = report("note", ("\x1b[2J\u202eabc\n",))
    for write in (as_table, as_csv):
        assert write(hostile).decode().splitlines()[-1] == r"\x1b[2J\u202eabc\n"
