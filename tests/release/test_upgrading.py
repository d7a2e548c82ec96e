"""Release 1.0.0 is killed in the middle of each case that has since been corrected.

Its records must replay under the old rules. The venue then moves to the newest revision.
"""

from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

import pytest

from flexengine.core.codec import decode_json, encode
from flexengine.core.commands import SetSettlement
from flexengine.core.setup import REVISION, VENUE, Setup
from flexengine.journal import journal_at
from flexengine.journal.verifying import verify
from flexengine.replay import load
from tests.support import released
from tests.support.venues import history, make_venue

SCENARIOS = released.CHECKOUT / "scenarios"
CORRECTIONS = sorted(SCENARIOS.glob("**/corrections/*.yaml"))


class Case(NamedTuple):
    """A scenario's settings, and its steps as (time, sender, command)."""

    setup: Setup
    start: datetime
    steps: list

    @staticmethod
    def read(path):
        scenario = load(path)
        engine = scenario._start()
        prices = [
            SetSettlement(future=each.future, price=each.settlement, date=each.settled_on)
            for product in engine.view.products()
            for each in product.futures
            if each.settlement
        ]
        steps = [(engine.now, "clearing", price) for price in prices]
        steps += [(step.at, step.by, step.command) for step in scenario.steps]
        return Case(engine.setup, engine.now, steps)


@pytest.fixture(scope="module")
def killed(tmp_path_factory):
    """A data folder for each scenario, in which the release has run every step that it knows."""
    folders = {path: tmp_path_factory.mktemp("killed") for path in CORRECTIONS}
    cases = [Case.read(path)._asdict() | {"folder": str(each)} for path, each in folders.items()]
    released.python(Path(__file__).with_name("old_venue.py"), stdin=encode(cases).decode())
    return folders


@pytest.mark.parametrize("path", CORRECTIONS, ids=lambda path: path.stem)
async def test_the_killed_release_opens_and_moves_to_the_newest_revision(killed, path):
    folder = killed[path]
    published = decode_json((folder / "published.json").read_bytes())
    async with journal_at(folder) as journal:
        assert (await verify(journal)).snapshots == 0

    async with make_venue(folder, Case.read(path).setup) as venue:
        assert venue.engine.setup.revision == REVISION
        kept = decode_json(encode(await history(venue, VENUE, before=len(published) + 1)))
        for was, now in zip(published, kept, strict=True):
            assert was.items() <= now.items()
        # The new rules now meet the state that the old rules left.
        await venue.advance(timedelta(days=4))

    async with journal_at(folder) as journal:
        assert (await verify(journal, replay_all=True)).snapshots == 1


def test_there_are_corrections_to_try():
    assert len(CORRECTIONS) >= 11
