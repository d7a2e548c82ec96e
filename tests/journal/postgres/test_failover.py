"""Two real `serve` processes on one real PostgreSQL, under load. `pytest -s` shows the times."""

import signal
import time
from contextlib import asynccontextmanager

import pytest

from flexengine.client import Client
from tests.support.postgres import PASSWORD
from tests.support.served_load import Load, serving, write_venue_file
from tests.support.venues import until


@pytest.fixture
def pair(url, tmp_path):
    @asynccontextmanager
    async def running():
        write_venue_file(tmp_path)
        async with (
            serving(tmp_path, "--journal", url) as leader,
            serving(tmp_path, "--journal", url) as standby,
            Load() as load,
        ):
            await leader.open_series()
            load.urls = [leader.url, standby.url]
            await load.answered(leader, 50)
            assert not await standby.is_ready()
            assert load.answers[standby.url] == 0
            yield leader, standby, load
            await load.finish()
            await load.check(url)
            assert PASSWORD not in leader.log.read_text() + standby.log.read_text()

    return running


async def timed(what, condition):
    began = time.monotonic()
    await until(condition, 60)
    print(f"{what}: trading again after {time.monotonic() - began:.2f} s")


async def test_the_leader_is_killed(pair):
    async with pair() as (leader, standby, load):
        leader.process.kill()
        await timed("leader killed", lambda: standby.logged("leading"))
        await load.answered(standby, 50)


@pytest.mark.skipif(not hasattr(signal, "SIGSTOP"), reason="only POSIX can freeze a process")
async def test_the_leader_is_frozen_and_then_resumed(pair):
    async with pair() as (leader, standby, load):
        async with Client([leader.url, standby.url], "official") as client:
            leader.process.send_signal(signal.SIGSTOP)
            await timed("leader frozen, for a default client", lambda: client.url == standby.url)
            await client.halt(product="HE")
        await load.answered(standby, 50)
        leader.process.send_signal(signal.SIGCONT)
        await until(lambda: leader.logged("stepped_down"))
        await load.answered(standby, 50)
        assert (await leader.is_ready(), await standby.is_ready()) == (False, True)
        # It has become a standby in earnest.
        standby.process.kill()
        await load.answered(leader, 50)


async def test_the_database_crashes_and_restarts(pair, cluster):
    async with pair() as (leader, standby, load):
        cluster.crash()
        try:
            await until(lambda: leader.logged("stepped_down"))
            assert (await leader.is_ready(), await standby.is_ready()) == (False, False)
        finally:
            cluster.start()
        await timed(
            "database restarted", lambda: leader.logged("leading")[1:] or standby.logged("leading")
        )
        await load.answered(standby if standby.logged("leading") else leader, 50)
        assert await leader.is_ready() != await standby.is_ready()
