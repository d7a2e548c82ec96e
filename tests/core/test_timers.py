from flexengine.core.commands import CancelAll, Configure
from flexengine.core.engine import Engine
from flexengine.core.setup import VENUE
from tests.support.desk import make_setup, moment, of_type


def test_a_timer_that_is_set_in_the_past_fires_before_the_next_command_of_the_same_moment():
    engine = Engine.start(make_setup(), moment("2027-01-12 19:40"))
    engine.advance(moment("2027-01-12 19:45"))
    engine.handle(Configure(setup=make_setup(clearing_run="19:30")), VENUE, engine.now)
    assert len(of_type(engine.handle(CancelAll(), "a", engine.now), "clearing_finished")) == 5


def test_what_is_overdue_at_the_start_fires_before_the_first_command():
    engine = Engine.start(make_setup(), moment("2027-01-12 21:00"))
    assert len(of_type(engine.handle(CancelAll(), "a", engine.now), "clearing_finished")) == 5
