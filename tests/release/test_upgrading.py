"""Release 1.0.0 is killed in the middle of each case that has since been corrected.

Its records must replay under the old rules. The venue then moves to the newest revision.
"""

import asyncio
from contextlib import asynccontextmanager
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
from tests.support.cli import run
from tests.support.served import order, serve_process, serving, write_venue_file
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


async def test_the_manuals_steps_upgrade_a_venue_and_leave_a_way_back(tmp_path, monkeypatch):
    @asynccontextmanager
    async def old_release(config, *options):
        with monkeypatch.context() as patch:
            for name, value in released.environment().items():
                patch.setenv(name, value)
            async with serve_process(config, *options) as served:
                yield served

    async def live_orders(served):
        return [each["id"] for each in (await served.get("a", "/v1/orders"))["orders"]]

    config, backup = write_venue_file(tmp_path), tmp_path / "backup"
    async with old_release(config) as served:
        await served.open()
        await served.do("a", **order("old"))
        served.process.terminate()
        assert await served.process.wait() == 0
    await asyncio.to_thread(run, "journal", "backup", "--data", tmp_path / "data", backup)

    async with serving(tmp_path / "data") as served:
        await served.do("a", **order("new"))
        assert await live_orders(served) == ["old", "new"]
    async with old_release(backup / "venue.toml", "--data", backup) as served:
        assert await live_orders(served) == ["old"]
        assert "history" not in await served.get("a", "/v1/events"), "this is not the old release"
