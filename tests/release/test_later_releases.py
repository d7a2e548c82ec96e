"""What a later release may change and still recover a killed folder.

Each test rewrites a copy as an earlier release would have written it, and opens it with this one.
"""

import shutil
import sqlite3
from contextlib import closing
from datetime import date

import pytest

from flexengine import settings
from flexengine.core.codec import decode_json, encode
from flexengine.inputs.problems import InputError
from flexengine.journal.records import ORIGIN, JournalError, Record, Snapshot
from tests.release.folders.stored import DATA, Stored, check_whole

KILLED = Stored(DATA / "format-1", "killed")


def rewrite(data, change):
    """Applies `change` to every JSON object of the records and snapshots, and hashes them again."""

    def changed(node):
        if isinstance(node, dict):
            return change({key: changed(each) for key, each in node.items()})
        return [changed(each) for each in node] if isinstance(node, list) else node

    def edit(json):
        return encode(changed(decode_json(json)))

    with closing(sqlite3.connect(data / "journal.sqlite")) as db, db:
        old = [Record.from_row(row) for row in db.execute("SELECT * FROM records ORDER BY number")]
        new = [ORIGIN]
        for each in old:
            new.append(
                new[-1].followed_by(each.seq, each.time, edit(each.steps), edit(each.events))
            )
        assert new[-1].hash != old[-1].hash, "nothing was changed"
        db.executemany("REPLACE INTO records VALUES (?, ?, ?, ?, ?, ?, ?, ?)", new[1:])
        for number, packed in db.execute("SELECT record, data FROM snapshots").fetchall():
            state = Snapshot(number, packed, True).unpack(old[number - 1])
            snapshot = Snapshot.pack(new[number], edit(state))
            db.execute("UPDATE snapshots SET data = ? WHERE record = ?", (snapshot.data, number))
    return changed


def without(*fields):
    return lambda node: {key: each for key, each in node.items() if key not in fields}


async def test_it_may_add_a_field_to_an_event_a_command_or_the_settings(tmp_path):
    data = KILLED.copy(tmp_path)
    changed = rewrite(data, without("aggressor", "post_only", "late_report_seconds"))
    await check_whole(KILLED, changed(KILLED.expected()), data)


async def test_it_may_reword_a_refusal(tmp_path):
    data = KILLED.copy(tmp_path)
    rewrite(data, lambda node: node | {"message": "No."} if "message" in node else node)
    await check_whole(KILLED, KILLED.expected(), data)


async def test_it_may_not_trade_otherwise_than_was_published(tmp_path):
    data = KILLED.copy(tmp_path)
    rewrite(data, lambda node: node | {"price": "9"} if node.get("type") == "trade" else node)
    with pytest.raises(JournalError, match="does not replay to the events that were published"):
        await check_whole(KILLED, KILLED.expected(), data)


async def test_a_folder_that_has_lost_its_last_records_is_noticed(tmp_path):
    data = KILLED.copy(tmp_path)
    (data / "journal.sqlite-wal").unlink()
    with pytest.raises(AssertionError, match=r"history|35=2"):
        await check_whole(KILLED, KILLED.expected(), data)


async def test_a_new_holiday_on_an_expiry_waits_for_the_operator(tmp_path, monkeypatch):
    standard = settings.standard_calendar()
    later = standard.model_copy(update={"closed": standard.closed | {date(2027, 1, 27)}})
    monkeypatch.setattr(settings, "standard_calendar", lambda: later)
    stored = Stored(shutil.copytree(KILLED.home, tmp_path / "home"), "killed")
    data = stored.home / "killed"
    with pytest.raises(InputError, match="would change the expiry of LEG27-20270127"):
        await check_whole(stored, stored.expected(), data)

    with (stored.home / "venue.toml").open("a", encoding="utf-8") as file:
        file.write("\n[calendar]\nopen = [2027-01-27]\n")
    await check_whole(stored, stored.expected(), data)
