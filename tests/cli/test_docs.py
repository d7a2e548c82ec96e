"""Every command line in docs/terminal.md, in order. The tutorial has a test of its own."""

import re
from pathlib import Path

import pytest

from flexengine.client import MarketMaker
from tests.cli.terminal import Terminal, run

PAGE = Path(__file__).parents[2] / "docs" / "terminal.md"


@pytest.mark.venue(settlements={"LEJ27": "231.5"}, safeguards=True)
async def test_each_line_succeeds(venue):
    await venue.start_bot("mm1", MarketMaker().run, strategies=True)
    lines = re.findall(r"^flexengine (.*)", PAGE.read_text(encoding="utf-8"), re.MULTILINE)
    ranch = Terminal(venue)
    for line in lines:
        result = await (run(*line.split()) if line.startswith("strategy") else ranch.run(line))
        assert result.exit_code == 0, f"{line}: {result.output}"
        await venue.sync()
    await venue.advance(minutes=5)
    assert [row[2] for row in await ranch.rows("positions")] == ["20", "25", "25", "-20"]
