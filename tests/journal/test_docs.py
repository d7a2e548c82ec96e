"""The pages on running a venue, followed as they are written."""

import asyncio
import re
import shlex
import sqlite3
import struct
from contextlib import closing
from hashlib import sha256
from pathlib import Path

import pytest
from typer.main import get_command

import flexengine
from flexengine.cli import app
from flexengine.journal.compression import decompress
from flexengine.venue.metrics import Metrics
from flexengine.venue.settings import VenueFile
from tests.support.cli import init, run
from tests.support.desk import CALL
from tests.support.served import order, serve_process, serving, write_venue_file
from tests.support.venues import do, make_venue, open_series
from tests.support.venues import order as order_command

DOCS = Path(__file__).parents[2] / "docs"
OPERATIONS = (DOCS / "operations.md").read_text("utf-8")
FAILOVER = (DOCS / "failover.md").read_text("utf-8")


def commands(page):
    blocks = re.findall(r"```(?:sh|console)\n(.*?)```", page, re.DOTALL)
    lines = [line for block in blocks for line in block.splitlines()]
    return [shlex.split(line)[1:] for line in lines if line.startswith("flexengine ")]


async def test_a_venue_is_started_backed_up_restored_and_exported(tmp_path, monkeypatch):
    async def send(account, command):
        headers = {"Authorization": f"Bearer {tokens[account]}"}
        path = "/v1/commands" if "type" in command else "/v1/clock"
        (await served.http.post(path, json=command, headers=headers)).raise_for_status()

    monkeypatch.chdir(tmp_path)
    making, starting, backing_up, copying, restoring, *checking = commands(OPERATIONS)
    tokens = init(making[1])
    async with serve_process(*starting[2:]) as served:
        settlement = {"future": "LEG27", "price": 230, "date": "2027-01-11"}
        await send("clearing", {"type": "set_settlement", **settlement})
        await send("ranch", {"type": "submit_rfq", "id": "r", "series": CALL, "quantity": 10})
        await send("official", {"advance_seconds": 300})
        await send("mm1", order("offer", "sell"))
        await send("ranch", order("bid"))
        for words in (backing_up, copying, *checking):
            assert (await asyncio.to_thread(run, *words)).exit_code == 0

    async with serve_process(*restoring[2:]) as restored:
        headers = {"Authorization": f"Bearer {tokens['ranch']}"}
        positions = (await restored.http.get("/v1/positions", headers=headers)).json()["positions"]
    assert [(each["symbol"], each["quantity"]) for each in positions] == [(CALL, 10)]


async def test_a_database_is_backed_up_and_restored_into_another(cluster, tmp_path):
    async def back_up(*arguments):
        assert (await asyncio.to_thread(run, "journal", "backup", *arguments)).exit_code == 0

    first, second, backup = cluster.new_url(), cluster.new_url(), tmp_path / "backup"
    async with serve_process(write_venue_file(tmp_path), "--journal", first) as served:
        await served.open()
        await served.do("a", **order("resting"))
        await back_up("--journal", first, backup)
    await back_up("--data", backup, second)

    settings = VenueFile(backup / "venue.toml").settings_to_serve()
    async with serving(None, settings, journal=second) as restored:
        await restored.server.venue.wait_ready()
        orders = (await restored.get("a", "/v1/orders"))["orders"]
    assert [each["id"] for each in orders] == ["resting"]


@pytest.mark.parametrize("words", commands(FAILOVER), ids=shlex.join)
def test_the_commands_that_need_postgresql_parse(words):
    command = get_command(app)
    while hasattr(command, "commands"):
        name, *words = words
        command = command.commands[name]
    command.make_context("flexengine", words)


async def test_the_hash_is_as_described(tmp_path):
    async with make_venue(tmp_path) as venue:
        await open_series(venue)
        await do(venue, "a", *(order_command(f"bid{n}") for n in range(9)))
    with closing(sqlite3.connect(tmp_path / "journal.sqlite")) as db:
        rows = db.execute("SELECT * FROM records").fetchall()
    previous = bytes(32)
    for *numbers, _, digest, steps, events in rows:
        steps, events = decompress(steps), decompress(events)
        header = struct.pack(">5q", *numbers, len(steps))
        previous = sha256(previous + header + steps + events).digest()
        assert digest == previous
    assert len(rows) > 3


def test_every_metric_is_listed():
    for family in Metrics().registry.collect():
        name = family.name.removeprefix("flexengine_")
        assert f"`{name}{'_total' if family.type == 'counter' else ''}`" in OPERATIONS


def test_every_warning_and_error_of_the_venue_is_explained():
    home = Path(flexengine.__file__).parent
    files = [
        path for name in ("journal", "server", "venue") for path in home.glob(f"{name}/**/*.py")
    ]
    pattern = r'_log\.(?:warning|error|exception)\(\s*"(\w+)"'
    events = {event for path in files for event in re.findall(pattern, path.read_text("utf-8"))}
    assert "engine_fault" in events
    assert [event for event in events if f"`{event}`" not in OPERATIONS + FAILOVER] == []
