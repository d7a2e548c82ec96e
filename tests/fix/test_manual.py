"""The manual's examples, and the dictionary that it tells a user to write."""

import tomllib

from flexengine.venue.settings import VenueSettings
from tests.fix.quickfix_process import examples
from tests.fix.strategies import FENCE, ask_for_strategies
from tests.support import cli
from tests.support.desk import CALL


def test_the_manuals_venue_file():
    settings = VenueSettings.model_validate(tomllib.loads(examples("toml")[0]))
    assert settings.venue_setup().accounts.keys() == {"mm1"}


async def test_the_manuals_exchanges(start):
    market = await start(ask_for_strategies("ranch"))
    await market.open(CALL, FENCE)
    await market.order("maker", "call", "sell", 20, "2.6")
    await market.order("maker", "fence", "sell", 20, "-0.5", FENCE)
    ranch = await market.client("ranch")
    for line in "".join(examples("fix")).splitlines():
        if line.startswith(">"):
            ranch.send(*line.removeprefix("> 35=").split("|", 1))
        else:
            heard = {f"{tag}={value}" for tag, value in (await ranch.read()).pairs}
            assert set(line[2:].split("|")) <= heard
    assert await ranch.unread() == []


def test_the_dictionary_goes_to_standard_output_or_a_file(tmp_path):
    cli.run("fix-dictionary", tmp_path / "ours.xml")
    assert (tmp_path / "ours.xml").read_text() == cli.run("fix-dictionary").stdout != ""
    assert "cannot be written" in cli.refusal("fix-dictionary", tmp_path / "no" / "ours.xml")
