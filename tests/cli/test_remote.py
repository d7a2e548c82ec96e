import pytest

from tests.cli.terminal import Terminal, refusal
from tests.client.proxy import Proxy


async def test_a_missing_token_is_named(venue, monkeypatch):
    monkeypatch.delenv("FLEXENGINE_TOKEN", raising=False)
    assert "set FLEXENGINE_TOKEN" in await refusal("positions", "--url", venue.url)


async def test_it_finds_the_live_one_of_two_addresses(venue):
    async with Proxy() as dead:
        shown = await Terminal(venue).lines(f"positions --url {dead.url},{venue.url}")
    assert shown == ["No positions."]


@pytest.mark.parametrize("command", ["positions", "tape", "bot"])
async def test_a_wrong_token_and_an_absent_venue_are_explained(venue, command):
    ranch = Terminal(venue)
    assert "does not know this token" in await ranch.refusal(f"{command} --token wrong")
    async with Proxy() as stopped:
        pass
    assert "no venue answers at" in await ranch.refusal(f"{command} --url {stopped.url}")
