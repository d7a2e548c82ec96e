"""The manual's examples, and a real QuickFIX initiator against `flexengine serve`."""

import asyncio
import json
import os
import re
import sys
import tomllib
from contextlib import asynccontextmanager
from pathlib import Path

import pytest

from flexengine.venue.settings import VenueSettings
from tests.support import cli
from tests.support.desk import CALL
from tests.support.postgres import free_port
from tests.support.served import WAIT_SECONDS, order, serve_process, token, write_venue_file

MANUAL = (Path(__file__).parents[2] / "docs" / "fix.md").read_text("utf-8")


def example(language):
    return re.search(f"```{language}\n(.*?)```", MANUAL, re.DOTALL)[1]


def test_the_manuals_venue_file():
    settings = VenueSettings.model_validate(tomllib.loads(example("toml")))
    assert settings.venue_setup().accounts.keys() == {"mm1"}


async def test_the_manuals_exchange(maker):
    for line in example("fix").splitlines():
        if line.startswith(">"):
            maker.send(*line.removeprefix("> 35=").split("|", 1))
        else:
            heard = {f"{tag}={value}" for tag, value in (await maker.read()).pairs}
            assert set(line[2:].split("|")) <= heard


def test_the_dictionary_goes_to_standard_output_or_a_file(tmp_path):
    cli.run("fix-dictionary", tmp_path / "ours.xml")
    assert (tmp_path / "ours.xml").read_text() == cli.run("fix-dictionary").stdout != ""
    assert "cannot be written" in cli.refusal("fix-dictionary", tmp_path / "no" / "ours.xml")


class Initiator:
    def __init__(self, process):
        self.process = process
        self.lines = []

    async def until(self, **wanted):
        """The next line with these fields. A tag is written as `t35`."""
        wanted = {name.removeprefix("t"): value for name, value in wanted.items()}
        async with asyncio.timeout(WAIT_SECONDS):
            while True:
                self.lines.append(line := json.loads(await self.process.stdout.readline()))
                assert line["what"] != "reject", line
                if wanted.items() <= line.items():
                    return line

    def tell(self, word):
        self.process.stdin.write(f"{word}\n".encode())


@asynccontextmanager
async def quickfix_initiator(folder, port):
    cli.run("fix-dictionary", folder / "FLEX44.xml")
    (folder / "initiator.cfg").write_text(example("ini").replace("9878", str(port)))
    process = await asyncio.create_subprocess_exec(
        sys.executable,
        Path(__file__).with_name("initiator.py"),
        cwd=folder,
        env=os.environ | {"TOKEN": token("a")},
        stdin=asyncio.subprocess.PIPE,
        stdout=asyncio.subprocess.PIPE,
    )
    try:
        yield Initiator(process)
    finally:
        process.kill()
        await process.wait()


async def quote_and_open(venue, maker):
    await maker.until(what="logon")
    await venue.settle()
    await venue.do("b", "submit_rfq", id="r", series=CALL, quantity=20)
    await maker.until(t35="R", t55=CALL)
    await maker.until(t35="AI", t297="0")
    await venue.advance(minutes=5)
    await maker.until(t35="f", t326="17")


async def buy(venue, *names):
    async with venue.stream("b") as socket:
        for name in names:
            assert (await socket.ask(order(name, price="2.6")))["type"] == "answer"


async def test_quickfix_misses_nothing_when_its_own_number_has_fallen_behind(tmp_path):
    pytest.importorskip("quickfix")
    port = free_port()
    config = write_venue_file(tmp_path, {"a": {"fix": {"comp_id": "MM1"}}})
    async with serve_process(config, "--data", tmp_path / "data", "--fix-port", port) as venue:
        async with quickfix_initiator(tmp_path, port) as maker:
            await quote_and_open(venue, maker)
            maker.tell("logout")
            await maker.until(what="logout")
        await buy(venue, "away 1", "away 2")
        [numbers] = (tmp_path / "store").glob("*.seqnums")
        next_out, next_in = numbers.read_text().split(" : ")
        numbers.write_text(f"{int(next_out) - 1:0{len(next_out)}} : {next_in}")

        async with quickfix_initiator(tmp_path, port) as maker:
            fills = [await maker.until(t35="8", t150="F") for _ in range(2)]
    assert maker.lines[0] == {"what": "logout"}
    assert [fill["17"] for fill in fills] == ["T1S", "T2S"]


async def test_quickfix_quotes_is_filled_and_misses_nothing_across_kills(tmp_path):
    pytest.importorskip("quickfix")
    port = free_port()
    config = write_venue_file(tmp_path, {"a": {"fix": {"comp_id": "MM1"}}})

    def serve():
        """It ends with SIGKILL."""
        return serve_process(config, "--data", tmp_path / "data", "--fix-port", port)

    async with quickfix_initiator(tmp_path, port) as maker:
        async with serve() as venue:
            await quote_and_open(venue, maker)
            await buy(venue, "live")
            await maker.until(t35="8", t150="F", t32="10", t31="2.6")
            maker.tell("logout")
            await maker.until(what="logout")
            await buy(venue, "away 1", "away 2")

        async with serve() as venue:
            await buy(venue, "after the restart")
            maker.tell("logon")
            await maker.until(t35="8", t14="40", t43="Y")
            # This kill comes with reports in flight, or committed and not yet sent.
            async with venue.stream("b") as socket:
                for number in range(50):
                    await socket.send(order(f"burst {number}", price="2.6"))
                await socket.next("answer")
                venue.process.kill()

        async with serve() as venue:
            await buy(venue, "last")
            trades = (await venue.get("official", "/v1/trades"))["trades"]
            await venue.do("a", "cancel_all")
            await maker.until(t35="8", t150="4")

    fills = [line for line in maker.lines if line.get("150") == "F"]
    assert len(trades) > 5
    assert [fill["17"] for fill in fills] == [f"T{trade['trade']}S" for trade in trades]
    assert [int(fill["14"]) for fill in fills] == list(range(10, 10 * len(trades) + 1, 10))
