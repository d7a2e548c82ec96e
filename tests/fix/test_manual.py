"""The manual's examples, and the dictionary that it tells a user to write."""

import tomllib

from flexengine.venue.settings import VenueSettings
from tests.fix.quickfix_process import examples
from tests.support import cli


def test_the_manuals_venue_file():
    settings = VenueSettings.model_validate(tomllib.loads(examples("toml")[0]))
    assert settings.venue_setup().accounts.keys() == {"mm1"}


async def test_the_manuals_exchange(maker):
    for line in examples("fix")[0].splitlines():
        if line.startswith(">"):
            maker.send(*line.removeprefix("> 35=").split("|", 1))
        else:
            heard = {f"{tag}={value}" for tag, value in (await maker.read()).pairs}
            assert set(line[2:].split("|")) <= heard


def test_the_dictionary_goes_to_standard_output_or_a_file(tmp_path):
    cli.run("fix-dictionary", tmp_path / "ours.xml")
    assert (tmp_path / "ours.xml").read_text() == cli.run("fix-dictionary").stdout != ""
    assert "cannot be written" in cli.refusal("fix-dictionary", tmp_path / "no" / "ours.xml")
