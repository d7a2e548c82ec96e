from datetime import UTC, datetime, timedelta

import pytest

from flexengine.contracts.times import in_chicago
from flexengine.venue.clocks import SandboxClock


@pytest.mark.parametrize("change", ["2027-03-14 08:00", "2027-11-07 07:00"])
def test_it_reads_chicago_time_on_both_sides_of_a_change_of_clocks(change):
    for milliseconds in (-3_600_000, -1, 0, 1, 3_600_000):
        moment = datetime.fromisoformat(change).replace(tzinfo=UTC)
        moment += timedelta(milliseconds=milliseconds)
        reading = SandboxClock(moment, paused=True).now()
        assert reading.isoformat() == in_chicago(moment).isoformat()


def test_a_time_with_no_zone_is_chicagos():
    clock = SandboxClock(datetime(2027, 1, 12, 8, 45), paused=True)
    assert clock.now().isoformat() == "2027-01-12T08:45:00-06:00"


def test_it_stops_before_symbols_run_out_of_years():
    assert SandboxClock(datetime(2100, 6, 1)).now().year == 2099
