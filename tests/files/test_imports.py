"""Imports into a served venue, over HTTP and from the command line."""

import asyncio
import json
import re
import shlex
import threading
from pathlib import Path

import openpyxl
import pytest

from flexengine.api.routes import imports
from flexengine.files.settlements import read_settlements
from tests.support.cli import run
from tests.support.office import serve
from tests.support.settlement_files import TABLE, YAHOO, shared, split, workbook

SETTLED = {"LEG27": "230.025", "LBSH27": "1250.5", "CSCF27": "175.3"}
AMBIGUOUS = "symbol,date,settle\nLEG27,11/01/2027,230"


@pytest.fixture
async def office(tmp_path):
    async with serve(tmp_path / "data") as office:
        yield office


async def test_a_preview_changes_nothing_and_says_what_applying_then_does(office):
    content = workbook(split(TABLE))
    seq = office.venue.seq
    preview = (await office.upload(content, "official", dry_run=True, request_id="u1")).json()
    assert (preview["applied"], preview["events"], office.venue.seq) == (False, [], seq)
    assert preview["settlements"][0] == {
        "row": 4,
        "future": "CSCF27",
        "date": "2027-01-08",
        "price": "175.3",
        "final": False,
    }
    applied = (await office.upload(content, "official", request_id="u1")).json()
    assert applied == preview | {"applied": True, "events": applied["events"]}
    assert applied["events"][-1]["type"] == "settlements_imported"
    assert await office.settlements() == SETTLED


async def test_a_late_retry_does_not_undo_a_correction_even_after_a_restart(tmp_path):
    async with serve(tmp_path) as office:
        first, doubled = await asyncio.gather(*(office.upload(TABLE, request_id="u") for _ in "12"))
        assert first.json() == doubled.json()
        await office.do("clearing", "set_settlement", future="LEG27", price=231, date="2027-01-11")
    async with serve(tmp_path) as office:
        assert (await office.upload(TABLE, request_id="u")).json() == first.json()
        other = await office.upload(TABLE.replace("230.025", "229"), request_id="u")
        assert (other.status_code, "a different command" in other.text) == (422, True)
        assert (await office.settlements())["LEG27"] == "231"


@pytest.mark.parametrize("dry_run", [True, False])
async def test_one_refused_row_keeps_the_whole_file_out(office, dry_run):
    response = await office.upload(
        TABLE + "HEG27,2027-01-13,85,", dry_run=dry_run, filename="p.csv"
    )
    assert response.status_code == 422
    assert response.json()["message"].startswith("p.csv: row 6: 2027-01-13 is in the future")
    assert await office.settlements() == {}


async def test_a_problem_names_the_parameter_that_settles_it(office):
    for content, name, value in [(AMBIGUOUS, "date_order", "dmy"), (YAHOO, "contract", "LEG27")]:
        (problem,) = (await office.upload(content)).json()["problems"]
        assert problem["field"] == name
        assert (await office.upload(content, **{name: value})).json()["applied"]


async def test_only_officials_and_clearing_import_and_only_so_much(tmp_path):
    async with serve(tmp_path, limits={"upload_bytes": 2_000}) as office:
        for account, status in [("ranch", 403), ("north", 403), ("nobody", 401)]:
            assert (await office.upload(TABLE, account)).status_code == status
        assert (await office.upload(TABLE + "\n" * 2_000)).status_code == 413
        assert (await office.upload(TABLE, dryrun=True)).status_code == 422
        assert await office.settlements() == {}


async def test_the_venue_trades_while_a_file_is_being_read(office, monkeypatch):
    begun, may_finish = threading.Event(), threading.Event()

    def slowly(*args, **options):
        begun.set()
        assert may_finish.wait(30)
        return read_settlements(*args, **options)

    monkeypatch.setattr(imports, "read_settlements", slowly)
    upload = asyncio.create_task(office.upload(TABLE))
    assert await asyncio.to_thread(begun.wait, 30)
    await office.do("official", "halt", product="HE")
    assert not upload.done()
    may_finish.set()
    assert (await upload).json()["applied"]


async def test_the_manuals_example(office, tmp_path, monkeypatch):
    page = (Path(__file__).parents[2] / "docs" / "files.md").read_text(encoding="utf-8")
    (tmp_path / "prices.csv").write_text(re.search(r"```csv\n(.*?)```", page, re.DOTALL)[1])
    command, shown = re.search(r"\$ flexengine (.*?)\n(.*?)```", page, re.DOTALL).groups()
    monkeypatch.chdir(tmp_path)
    assert await office.cli("clearing", *shlex.split(command)) == shown
    assert await office.settlements() == {}
    assert "Took 2 settlements" in await office.cli("clearing", "import", "prices.csv")
    assert await office.settlements() == {"LEG27": "230.025"}
    for command in re.findall(r"^flexengine (report .*)", page, re.MULTILINE):
        await office.cli("clearing", *shlex.split(command))
    assert openpyxl.load_workbook(tmp_path / "january.xlsx").sheetnames == ["statement"]


async def test_the_command_lines_flags(office, tmp_path):
    path = tmp_path / "цены.csv"
    path.write_text(AMBIGUOUS)
    message = await office.refusal("clearing", "import", path)
    assert message.startswith("цены.csv: row 2: the date '11/01/2027' is ambiguous")
    answer = await office.cli("clearing", "import", path, "--date-order", "DMY", "--json")
    assert json.loads(answer)["settlements"][0]["date"] == "2027-01-11"

    path.write_text(YAHOO)
    shown = await office.cli("clearing", "import", path, "--contract", "leg27")
    assert "  LEG27   2027-01-11   230.025  and 1 earlier day\n" in shown
    shown = await office.cli("clearing", "import", path, "--contract=LEJ27", "--date=2027-01-08")
    assert "  LEJ27   2027-01-08   229.175\n" in shown
    assert "cannot be read" in await office.refusal("clearing", "import", tmp_path / "none.csv")
    assert "for clearing or official" in await office.refusal("ranch", "import", path)


async def test_cmes_whole_file_from_the_command_line(tmp_path):
    path = shared("cme-settlements-2011-01-11.csv")
    async with serve(tmp_path, "2011-01-12 09:30") as office:
        shown = await office.cli("clearing", "import", path)
        assert "Took 76 settlements, 557 options and 0 risk factors" in shown
        assert (await office.settlements())["CSCF11"] == "139.8"


def test_a_scenario_reads_the_same_files(tmp_path):
    (tmp_path / "prices.xlsx").write_bytes(workbook(split(TABLE)))
    (tmp_path / "day.yaml").write_text(
        "date: 2027-01-12\nsettlements: prices.xlsx\nsteps:\n"
        "  - {at: 09:00, by: a, expect: {order_accepted: {quantity: 1}}, place_order:\n"
        "      {id: a, series: LEG27-20270205-230-P-A, side: buy, quantity: 1, price: 2}}\n"
    )
    assert run("replay", tmp_path / "day.yaml").exit_code == 0


async def test_a_preview_has_the_price_that_each_row_replaces_or_follows(office):
    for day, price in (("2027-01-06", 228), ("2027-01-08", 229)):
        await office.do("clearing", "set_settlement", future="LEG27", price=price, date=day)
    table = "symbol,date,settle\nLEG27,2027-01-11,231\nLEG27,2027-01-08,230\nLEG27,2027-01-07,227"
    rows = (await office.upload(table, dry_run=True)).json()["settlements"]
    assert [(row["price"], row["previous"], row["previous_date"]) for row in rows] == [
        ("227", "228", "2027-01-06"),
        ("230", "229", "2027-01-08"),
        ("231", "230", "2027-01-08"),
    ]


async def test_a_doubtful_price_is_a_question_until_it_is_confirmed(tmp_path):
    path = tmp_path / "prices.csv"
    path.write_text("symbol,date,settle\nLEG27,2027-01-11,320")
    async with serve(tmp_path / "data", safeguards=True) as office:
        await office.do("clearing", "set_settlement", future="LEG27", price=230, date="2027-01-08")
        preview = await office.cli("clearing", "import", path, "--dry-run")
        assert "320  was 230 on 2027-01-08" in preview
        assert "Needs --confirm: prices.csv: row 2: 320 is more than 10% from" in preview
        refused = await office.upload(path.read_bytes())
        assert (refused.status_code, refused.json()["problems"][0]["field"]) == (422, "confirm")
        unlawful = await office.upload(f"{path.read_text()}\nLEG27,2027-01-13,320", dry_run=True)
        assert (unlawful.status_code, "row 3" in unlawful.text) == (422, True)
        assert await office.settlements() == {"LEG27": "230"}
        await office.cli("clearing", "import", path, "--confirm")
        assert await office.settlements() == {"LEG27": "320"}
