"""Relative times, and strategy symbols, as a scenario writes them."""

import pytest

from flexengine.inputs.problems import InputError
from flexengine.replay import loads, run

PUT, CALL = "LEJ27-20270312-225-P-E", "LEJ27-20270312-240-C-E"


def second_step_time(first, second):
    scenario = loads(f"date: 2027-01-12\nsteps: [{{at: '{first}'}}, {{at: '{second}'}}]")
    return scenario.steps[1].at.isoformat()


@pytest.mark.parametrize(
    ("written", "time"),
    [
        ("+5m", "2027-01-12T08:50:00-06:00"),
        ("+90s", "2027-01-12T08:46:30-06:00"),
        ("+1h30m", "2027-01-12T10:15:00-06:00"),
        ("+4m 59.999s", "2027-01-12T08:49:59.999000-06:00"),
        ("+250ms", "2027-01-12T08:45:00.250000-06:00"),
        ("+1d2h", "2027-01-13T10:45:00-06:00"),
    ],
)
def test_a_relative_time_counts_from_the_step_before(written, time):
    assert second_step_time("08:45", written) == time


def test_a_day_keeps_the_time_of_day_when_the_clocks_change_and_24_hours_do_not():
    assert second_step_time("2027-03-13 09:00", "+1d") == "2027-03-14T09:00:00-05:00"
    assert second_step_time("2027-03-13 09:00", "+24h") == "2027-03-14T10:00:00-05:00"


@pytest.mark.parametrize("written", ["+", "+5", "+5 parsecs", "+5m1h", "+-5m"])
def test_a_bad_relative_time_is_told_the_units(written):
    with pytest.raises(InputError, match=r"step 2: at: .* give each number a unit"):
        second_step_time("08:45", written)


def test_a_relative_time_in_an_expectation_counts_from_its_own_step():
    text = f"""
    date: 2027-01-12
    steps:
      - at: 09:00
        by: ranch
        submit_rfq: {{id: r1, series: {PUT}, quantity: 10}}
        expect: {{interval_started: {{ends_at: +5m}}}}
    """
    assert run(loads(text)).passed


def test_a_strategy_has_one_spelling_and_holds_no_position():
    header = f"date: 2027-01-12\nsymbols: {{fence: 's1:{CALL.lower()}_B1:{PUT}'}}\n"
    assert loads(header + "steps: []").symbols == {"fence": f"B1:{PUT}_S1:{CALL}"}
    with pytest.raises(InputError, match="a position is held in a strategy's legs"):
        loads(header + "steps: [{positions: {ranch: {fence: 0}}}]")
