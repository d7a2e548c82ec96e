"""`kill -9` under load. FLEXENGINE_KILLS=200 runs the long form."""

import asyncio
import os
import random
import signal

import pytest

from flexengine.journal import journal_at
from flexengine.journal.recovery import Replica
from tests.support.served_load import Load, serving, write_venue_file

KILLS = int(os.environ.get("FLEXENGINE_KILLS", 20 if os.environ.get("CI") else 2))


@pytest.mark.timeout(120 + 20 * KILLS)
async def test_kills_lose_no_answer_double_no_retry_and_leave_no_gap(tmp_path):
    write_venue_file(tmp_path)
    chance = random.Random(1)
    async with Load() as load:
        for kill in range(KILLS):
            async with serving(tmp_path) as served:
                if kill == 0:
                    await served.open_series()
                load.urls = [served.url]
                await load.answered(served, chance.randrange(10, 100))
                # So that the kill does not always come just after an answer.
                await asyncio.sleep(chance.uniform(0, 0.01))
        async with serving(tmp_path) as served:
            load.urls = [served.url]
            await load.finish()
            commands = await load.check(tmp_path / "data")
    assert load.resent >= KILLS
    print(f"{KILLS} kills, {commands:,} commands, {load.resent:,} frames sent again")


@pytest.mark.skipif(os.name != "posix", reason="SIGTERM is POSIX's")
async def test_sigterm_under_load_ends_with_a_snapshot_of_the_last_record(tmp_path):
    write_venue_file(tmp_path)
    async with Load() as load, serving(tmp_path) as served:
        await served.open_series()
        load.urls = [served.url]
        await load.answered(served, 20)
        served.process.send_signal(signal.SIGTERM)
        assert await asyncio.to_thread(served.process.wait, 60) == 0
    async with journal_at(tmp_path / "data") as journal:
        assert (await Replica.from_snapshot(journal)).head == await journal.head()
