import asyncio
import errno
import json
import random
import sqlite3
from contextlib import closing
from datetime import date, timedelta

import pytest

from flexengine.core.setup import VENUE
from flexengine.journal import journal_at
from flexengine.journal.records import ORIGIN
from tests.support.cli import refusal, run
from tests.support.desk import make_setup
from tests.support.flow import flow_setup
from tests.support.full_flow import FullFlow
from tests.support.venues import command, make_venue

STANDARD = "LEG27-20270205-230-C-A"
DAYS = [date(2027, 1, 12), date(2027, 1, 13), date(2027, 1, 14)]


async def record(folder):
    """Random days with a secret seed, restarts, disconnects and changes of settings."""
    chance, options = random.Random(1), {"secret_seed": True, "snapshot_every": 300}
    for day in DAYS:
        async with make_venue(folder, flow_setup(1), "2027-01-12 06:00", **options) as venue:
            for each, sender, time in FullFlow(venue.engine, day.day, ["LE"]).day(day, 250):
                venue.clock.set(max(time, venue.now()))
                if sender != VENUE:
                    venue.execute(sender, each)
                if chance.random() < 0.05:
                    with venue.connected(chance.choice("abcd")):
                        await venue.commit()
            await venue.configure(make_setup({"new": {}}))
            await venue.advance(timedelta(hours=day.day % 2 * 6))
    return await recorded_events(folder)


async def recorded_events(folder):
    async with journal_at(folder) as journal:
        pages = [page async for page in journal.pages(ORIGIN, (await journal.head()).number)]
    return [event for page in pages for each in page for event in json.loads(each.events)]


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("venue") / "data"
    return folder, asyncio.run(record(folder))


def replayed_events(path):
    result = run("replay", "--events", path)
    assert result.exit_code == 0, result.output
    events = map(json.loads, result.stdout.splitlines())
    return [{name: value for name, value in each.items() if name != "step"} for each in events]


@pytest.mark.parametrize("day", DAYS, ids=str)
def test_an_exported_day_replays_to_the_same_events(recorded, tmp_path, day):
    folder, events = recorded
    path = tmp_path / "day.yaml"
    run("journal", "export", "--data", folder, "--date", day, "--scenario", path)
    assert replayed_events(path) == [e for e in events if e["time"].startswith(str(day))] != []


def test_the_whole_journal_exports_to_standard_output(recorded, tmp_path):
    folder, events = recorded
    path = tmp_path / "all.yaml"
    path.write_text(run("journal", "export", "--scenario", "--data", folder).stdout, "utf-8")
    assert replayed_events(path) == events
    assert {event["type"] for event in events} >= {"rfq_limit_set", "strategy_trade"}
    for text in ("limit: ", "all_or_none: true", "execute_rfq:", "in_place: true"):
        assert text in path.read_text("utf-8")


async def test_confirmed_prices_withdrawals_and_marks_are_exported(tmp_path):
    deal = {"series": STANDARD, "quantity": 10, "price": "45"}
    voice = {"side": "buy", "counterparty": "b", "confirm": True, **deal}
    steps = [
        ("clearing", command("set_settlement", future="LEG27", price=230, date="2027-01-11")),
        ("a", command("place_order", id="unconfirmed", side="buy", **deal)),
        ("a", command("place_order", id="bid", side="buy", confirm=True, **deal)),
        ("b", command("place_order", id="offer", side="sell", **deal)),
        ("a", command("report_trade", id="voice", **voice)),
        ("a", command("cancel_report", id="voice")),
        ("a", command("exercise", id="notice", series=STANDARD, quantity=10)),
        ("a", command("cancel_notice", id="notice")),
        ("clearing", command("set_settlement", future="LEG27", price=231, confirm=True)),
        ("clearing", command("set_option_settlement", series=STANDARD, price=4, confirm=True)),
    ]
    data, path = tmp_path / "data", tmp_path / "day.yaml"
    async with make_venue(data, make_setup(safeguards=True, interest_rate="0.04")) as venue:
        for sender, each in steps:
            await venue.submit(sender, [each])
        await venue.advance(timedelta(hours=12))
    await asyncio.to_thread(run, "journal", "export", "--data", data, "--scenario", path)

    events = replayed_events(path)
    assert events == await recorded_events(data)
    assert [e["reason"] for e in events if e["type"] == "rejected"] == ["needs_confirmation"]
    kinds = {"trade", "report_cancelled", "notice_cancelled", "series_marked"}
    assert {event["type"] for event in events} >= kinds


def test_an_export_names_what_is_wrong_and_overwrites_nothing(recorded, tmp_path):
    export = ("journal", "export", "--scenario", "--data", recorded[0])
    assert "runs from 2027-01-12 to 2027-01-14" in refusal(*export, "--date", "2027-02-01")
    (tmp_path / "mine").write_text("mine")
    assert "exists" in refusal(*export, "--date", DAYS[0], tmp_path / "mine")
    assert (tmp_path / "mine").read_text() == "mine"


def test_a_backup_verifies_until_it_is_damaged_and_can_be_moved(recorded, tmp_path):
    copy, moved = tmp_path / "copy", tmp_path / "moved"
    assert "Copied" in run("journal", "backup", "--data", recorded[0], copy).stdout
    assert "Moved" in run("journal", "move", "--data", copy, moved).stdout
    results = [run("journal", "verify", "--replay-all", "--data", f) for f in (recorded[0], moved)]
    assert [result.exit_code for result in results] == [0, 0]
    assert results[0].stdout.splitlines()[1:] == results[1].stdout.splitlines()[1:]
    with closing(sqlite3.connect(moved / "journal.sqlite")) as db, db:
        db.execute("UPDATE records SET events = replace(events, '1', '2') WHERE number = 5")
    result = run("journal", "verify", "--data", moved)
    assert result.exit_code == 1
    assert result.stderr == "error: record 5 is damaged: it does not match its hash\n"


def test_a_missing_journal_is_named_and_not_created(tmp_path):
    assert "--data DIR or --journal" in refusal("journal", "verify")
    assert "no journal here" in refusal("journal", "backup", "--data", tmp_path, tmp_path / "copy")
    assert list(tmp_path.iterdir()) == []


def test_the_folder_above_a_journal_points_to_it(recorded):
    assert f"did you mean {recorded[0]}?" in refusal(
        "journal", "verify", "--data", recorded[0].parent
    )


def test_two_places_at_once_are_refused(tmp_path):
    both = ("--data", tmp_path, "--journal", "postgresql://db/venue")
    assert "not both" in refusal("journal", "verify", *both)


def test_an_export_that_fails_leaves_no_part_of_a_scenario(recorded, tmp_path, monkeypatch):
    def lines(*_, **__):
        yield "name: cut short\n"
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("flexengine.replay.writer.scenario_lines", lines)
    export = ("journal", "export", "--scenario", "--data", recorded[0], "--date", DAYS[0])
    assert "No space left" in refusal(*export, tmp_path / "day.yaml")
    assert list(tmp_path.iterdir()) == []
