import asyncio
import json
import shlex

import pytest

from tests.client.proxy import Proxy
from tests.client.test_docs import example
from tests.support import cli
from tests.support.desk import CALL


@pytest.fixture
async def access(venue):
    return ["--url", venue.url, "--token", await venue.token("ranch")]


async def run(*args):
    return await asyncio.to_thread(cli.run, *args)


async def refusal(*args):
    return await asyncio.to_thread(cli.refusal, *args)


def words(result):
    return [line.split() for line in result.stdout.splitlines()]


async def test_the_manuals_commands(venue, access):
    shown = {}
    for line in example("docs/bots.md", "flexengine rfq").splitlines():
        _, name, *arguments = shlex.split(line)
        shown[name] = await run(name, *arguments, *access)
        assert shown[name].exit_code == 0
    assert f"08:45:00  RFQ 1 from ranch accepted: buy 20 {CALL}" in shown["rfq"].stdout
    assert "is in its response interval" in shown["book"].stdout
    assert words(shown["book"])[-1] == ["20", "2.6", "2.9", "10"]
    assert words(shown["orders"])[-1] == ["ranch", "offer", CALL, "sell", "2.9", "10"]
    assert "offer cancelled" in shown["cancel"].stdout
    assert shown["positions"].stdout == "No positions.\n"

    maker = await venue.connect("mm1")
    await maker.place_order(id="a", series=CALL, side="sell", quantity=30, price="2.5")
    assert "It would open with 20 at 2.5." in (await run("book", CALL.lower(), *access)).stdout
    await venue.advance(minutes=5)
    assert words(await run("positions", *access))[1:] == [["ranch", CALL, "20"]]
    for only in ([], ["le"], ["leg27"]):
        assert words(await run("book", *only, *access))[1:] == [[CALL, "open", "2.5", "10"]]
    for only in ("HE", "LEJ27"):
        assert (await run("book", only, *access)).stdout == "No series is in use.\n"
    assert json.loads((await run("book", CALL, "--json", *access)).stdout)["asks"] == [["2.5", 10]]


async def test_a_refusal_gives_its_rule_and_status_1(access):
    result = await run("rfq", CALL, 9, *access)
    assert (result.exit_code, "(below_minimum, rule 101A31.B)" in result.stdout) == (1, True)


async def test_an_id_stays_text_and_makes_a_retry_safe(access):
    for _ in range(2):
        await run("order", "LEG27-20270205-230-C-A", "BUY", 1, 2, "--id", "[red]\x1b[2J", *access)
    assert [row[1] for row in words(await run("orders", *access))[1:]] == ["[red]\\x1b[2J"]


async def test_bad_input_and_absent_venues_are_explained(venue, access, monkeypatch):
    monkeypatch.delenv("FLEXENGINE_TOKEN", raising=False)
    assert "side: should be 'buy' or 'sell'" in await refusal("order", CALL, "by", 10, 2, *access)
    assert "is not a series" in await refusal("book", "LEG27-x", *access)
    assert "no product XX" in await refusal("book", "XXG27-20270120-1-C-E", *access)
    assert "did you mean 'LE'" in await refusal("tape", "LEE", *access)
    assert "set FLEXENGINE_TOKEN" in await refusal("positions", "--url", venue.url)
    async with Proxy() as dead:
        assert (await run("positions", *access, "--url", f"{dead.url},{venue.url}")).exit_code == 0
    for command in ("positions", "tape", "bot"):
        assert "does not know this token" in await refusal(command, *access, "--token", "wrong")
        assert "no venue answers at" in await refusal(command, *access, "--url", dead.url)
