"""The host's clock is changed under a running venue."""

import time
from datetime import timedelta
from types import SimpleNamespace

import pytest
from structlog.testing import capture_logs

from flexengine.venue import clocks
from flexengine.venue.clocks import LASTING_SECONDS, RealClock
from tests.support.desk import moment
from tests.support.venues import MemoryJournal, do, history, make_venue, order, rfq, types

HOUR = 3_600
START = moment("2027-01-12 09:00")


@pytest.fixture
def host(monkeypatch):
    """`passed` is the seconds that have really gone by, and `error` how wrong its clock is."""
    host = SimpleNamespace(passed=0, error=0)

    def wall():
        return START.timestamp() + host.passed + host.error

    monkeypatch.setattr(time, "time", wall)
    monkeypatch.setattr(time, "time_ns", lambda: int(wall() * 1_000) * 1_000_000)
    monkeypatch.setattr(clocks, "_steady_seconds", lambda: host.passed, raising=False)
    return host


async def let_pass(host, venue, seconds):
    """The venue looks at its clock every second, as its alarm has it do."""
    for _ in range(int(seconds)):
        host.passed += 1
        await venue.commit()


@pytest.mark.parametrize("hours", [6, -6])
async def test_a_jump_that_is_put_right_changes_nothing(host, hours):
    journal = MemoryJournal()
    async with make_venue(journal, clock=RealClock()) as venue:
        await do(venue, "a", rfq())
        before = venue.seq
        with capture_logs() as logs:
            host.error = hours * HOUR
            await let_pass(host, venue, 2)
            (accepted,) = await do(venue, "b", order("during"))
            jump = venue.metrics.registry.get_sample_value("flexengine_clock_jump_seconds")
            host.error = 0
            await let_pass(host, venue, 1)
        assert accepted.time == START + timedelta(seconds=2)
        assert types(await history(venue, after=before)) == ["order_accepted"]
        assert [entry["event"] for entry in logs] == ["clock_jumped", "clock_jump_ended"]
        assert (jump, venue.clock.jump_seconds) == (hours * HOUR, 0)
    async with make_venue(journal, clock=RealClock()) as venue:
        await do(venue, "b", order("after a restart"))


async def test_a_jump_that_lasts_is_followed_and_the_skipped_time_is_downtime(host):
    async with make_venue(clock=RealClock()) as venue:
        await do(venue, "a", rfq())
        host.error = HOUR
        await let_pass(host, venue, LASTING_SECONDS)
        assert venue.now() == START + timedelta(minutes=1)
        await let_pass(host, venue, 1)
        assert venue.now() == START + timedelta(hours=1, seconds=61)
        paused, resumed = await history(venue, types=["interval_paused", "interval_resumed"])
    assert paused.milliseconds_left >= 240_000
    assert resumed.ends_at == resumed.time + timedelta(milliseconds=paused.milliseconds_left)


def test_a_clock_that_keeps_jumping_is_never_followed(host):
    clock = RealClock()
    clock.now()
    for jumps in range(1, 5):
        host.error = jumps * HOUR
        host.passed += LASTING_SECONDS / 2
        assert clock.now() == START + timedelta(seconds=host.passed)


def test_small_corrections_are_followed_at_once(host):
    clock = RealClock()
    for tenths in range(0, 50, 5):
        host.error = tenths / 10
        assert clock.now() == START + timedelta(seconds=host.error)


async def test_a_sandbox_takes_no_notice_of_the_hosts_clock(host):
    async with make_venue(speed=1) as venue:
        await do(venue, "a", rfq())
        host.error = 6 * HOUR
        await venue.commit()
        assert await history(venue, types=["interval_paused"]) == []
