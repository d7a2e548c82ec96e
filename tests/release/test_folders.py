import asyncio
import re
import sqlite3
from contextlib import closing

import pytest

from flexengine.journal.records import FORMAT
from tests.release.folders import __main__ as writer
from tests.release.folders.stored import DATA, Stored, all_stored, check_whole
from tests.support.cli import run
from tests.support.postgres import Cluster, find_binaries

each_folder = pytest.mark.parametrize("stored", all_stored(), ids=str)


@each_folder
async def test_it_opens_whole_and_trading_carries_on(stored, tmp_path):
    data = stored.copy(tmp_path)
    await check_whole(stored, stored.expected(), data)
    await _command("journal", "verify", "--data", data, "--replay-all")


async def test_a_killed_folder_moves_to_postgresql(tmp_path):
    pytest.importorskip("asyncpg")
    if find_binaries() is None:
        pytest.skip("PostgreSQL's binaries are not installed")
    with Cluster() as cluster:
        for stored in (each for each in all_stored() if each.ending == "killed"):
            url = cluster.new_url()
            await _command(
                "journal", "move", "--data", stored.copy(tmp_path / stored.home.name), url
            )
            await check_whole(stored, stored.expected(), journal=url)
            await _command("journal", "verify", "--journal", url)


@each_folder
def test_it_ended_as_its_name_says(stored, tmp_path):
    data = stored.copy(tmp_path)
    printed = run("journal", "verify", "--data", data).stdout
    replayed = int(re.search(r"\((\d+) replayed\)", printed)[1])
    assert replayed > 10 if stored.ending == "killed" else replayed == 0

    bare = stored.copy(tmp_path / "without its log")
    (bare / "journal.sqlite-wal").unlink(missing_ok=True)
    assert (_records(bare) < _records(data)) == (stored.ending == "killed")


@each_folder
def test_much_was_left_standing_in_it(stored):
    expected = stored.expected()
    lists = [rows for key in expected if key[0] == "/" for rows in expected[key].values()]
    assert all([*lists, expected["retries"], expected["fix_messages"]])
    assert {each["phase"] for each in expected["/v1/books"]["books"]} >= {"interval", "open"}
    assert {each["state"] for each in expected["/v1/rfqs"]["rfqs"]} == {"accepted", "queued"}
    assert {each["quote"] for each in expected["/v1/orders"]["orders"]} == {False, True}
    history = expected["history"]
    sources = {each["source"] for each in history if each["type"] == "trade"}
    assert sources == {"book", "opening", "report"}
    assert {each["type"] for each in history} >= {"exercised", "assigned", "protection_tripped"}
    assert len({each["time"][:10] for each in history}) >= 3


@pytest.mark.parametrize("ending", ["stopped", "killed"])
def test_format_2_holds_strategies_private_limits_and_marks(ending):
    expected = Stored(DATA / "format-2", ending).expected()
    history = expected["history"]
    assert {each["type"] for each in history} >= {"strategy_trade", "rfq_limit_set"}
    marks = [each for each in history if each["type"] == "series_marked"]
    assert {each["source"] for each in marks} == {"supplied", "model"}
    assert any(each["limit"] and not each["executed"] for each in expected["/v1/rfqs"]["rfqs"])
    assert any("_" in each["series"] for each in expected["/v1/orders?strategies=true"]["orders"])


def test_this_format_has_its_folders():
    assert (DATA / f"format-{FORMAT}").is_dir(), "write them: python -m tests.release.folders"


@pytest.mark.parametrize(("name", "cause"), [("format-1", "--overwrite"), ("..", "should be like")])
def test_the_writer_replaces_nothing_unasked(name, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(writer, "DATA", tmp_path)
    (tmp_path / "format-1").mkdir()
    with pytest.raises(SystemExit):
        writer.main([name])
    assert cause in capsys.readouterr().err
    assert list(tmp_path.rglob("*")) == [tmp_path / "format-1"]


async def _command(*arguments):
    result = await asyncio.to_thread(run, *arguments)
    assert result.exit_code == 0, result.output


def _records(data):
    with closing(sqlite3.connect(data / "journal.sqlite")) as db:
        return db.execute("SELECT count(*) FROM records").fetchone()[0]
