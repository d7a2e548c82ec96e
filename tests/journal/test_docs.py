"""docs/operations.md, run as it is written."""

import re
import shlex
import sqlite3
import struct
from contextlib import closing
from hashlib import sha256
from pathlib import Path

import pytest
from typer.main import get_command

from flexengine.cli import app
from flexengine.journal.compression import decompress
from flexengine.venue.metrics import Metrics
from tests.support.cli import run
from tests.support.venues import do, make_venue, open_series, order

PAGE = (Path(__file__).parents[2] / "docs" / "operations.md").read_text("utf-8")


def commands(language):
    blocks = re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)
    lines = [line for block in blocks for line in block.splitlines()]
    return [shlex.split(line)[1:] for line in lines if line.startswith("flexengine ")]


@pytest.fixture
async def data(tmp_path):
    async with make_venue(tmp_path / "venue" / "data") as venue:
        await open_series(venue)
        await do(venue, "a", order("bid"))
        await do(venue, "b", order("ask", "sell"))
    return tmp_path / "venue" / "data"


def test_the_commands_run(data, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    results = [run(*words) for words in commands("sh") if words[0] != "serve"]
    assert [result.exit_code for result in results] == [0] * 5


def test_the_commands_that_need_a_server_parse():
    assert len(commands("console")) == 4
    for words in commands("sh") + commands("console"):
        command = get_command(app)
        while hasattr(command, "commands"):
            command = command.commands[words.pop(0)]
        command.make_context("flexengine", words)


def test_the_hash_is_as_described(data):
    with closing(sqlite3.connect(data / "journal.sqlite")) as db:
        rows = db.execute("SELECT * FROM records").fetchall()
    assert rows
    for *numbers, previous, digest, steps, events in rows:
        steps, events = decompress(steps), decompress(events)
        header = struct.pack(">5q", *numbers, len(steps))
        assert sha256(previous + header + steps + events).digest() == digest


def test_every_metric_is_listed():
    for family in Metrics().registry.collect():
        name = family.name.removeprefix("flexengine_")
        assert f"`{name}{'_total' if family.type == 'counter' else ''}`" in PAGE
