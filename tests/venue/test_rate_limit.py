from types import SimpleNamespace

import pytest

from flexengine.venue import rate_limit
from flexengine.venue.errors import RateLimited
from flexengine.venue.rate_limit import RateLimiter


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(seconds=1_000_000.1)
    monkeypatch.setattr(rate_limit, "time", SimpleNamespace(monotonic=lambda: clock.seconds))
    return clock


def wait_for(limiter, *arguments, **options):
    with pytest.raises(RateLimited) as raised:
        limiter.charge(*arguments, **options)
    return raised.value.retry_after_seconds


@pytest.mark.parametrize("rate", [1, 3, 7, 1_000, 100_000])
def test_exactly_a_seconds_worth_may_come_at_once(clock, rate):
    limiter = RateLimiter("at most {rate} a second")
    for _ in range(rate):
        limiter.charge("a", rate)
    with pytest.raises(RateLimited, match=f"at most {rate:,} a second"):
        limiter.charge("a", rate)
    limiter.charge("b", rate)


def test_the_bucket_fills_at_the_rate(clock):
    limiter = RateLimiter("")
    limiter.charge("a", 4, 4)
    assert wait_for(limiter, "a", 4, 2) == pytest.approx(0.5)
    clock.seconds += 0.5
    limiter.charge("a", 4, 2)


def test_a_cost_above_the_rate_needs_a_full_bucket_unless_it_may_overdraw(clock):
    limiter = RateLimiter("")
    limiter.charge("a", 4)
    assert wait_for(limiter, "a", 4, 11) == pytest.approx(0.25)
    limiter.charge("a", 4, 11, overdraw=True)
    assert wait_for(limiter, "a", 4) == pytest.approx(2.25)
