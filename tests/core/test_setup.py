"""When the clearing run may be (rule 02.B)."""

import pytest

from flexengine.inputs.problems import InputError
from tests.support.desk import Desk, make_setup, of_type


@pytest.mark.parametrize(
    ("clock", "runs"),
    [("19:00:01", "12 19:00:01"), ("00:00", "13 00:00:00"), ("07:45", "13 07:45:00")],
)
def test_the_run_is_after_the_deadline_or_45_minutes_before_the_next_open(clock, runs):
    finished = of_type(Desk(clearing_run=clock).go_to("2027-01-13 08:30"), "clearing_finished")
    assert {f"{each.time:%d %X}" for each in finished if each.date.day == 12} == {runs}


@pytest.mark.parametrize("clock", ["07:45:01", "13:05", "19:00"])
def test_any_other_time_is_refused(clock):
    with pytest.raises(InputError, match="deadline of 19:00, or by 07:45 the next morning"):
        make_setup(clearing_run=clock)


def test_the_run_waits_for_a_close_that_is_later_than_the_deadline():
    late = {"LE": {"hours": {"closes": "21:00"}}}
    assert make_setup(clearing_run="21:00", products=late).clearing_run.hour == 21
    with pytest.raises(InputError, match="after LE's close"):
        make_setup(clearing_run="20:59", products=late)
