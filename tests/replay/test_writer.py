from datetime import date, timedelta

import pytest

from flexengine.contracts.times import DAY
from flexengine.core.commands import CancelAll, Configure, Disconnected, SetCancelOnDisconnect
from flexengine.core.engine import Engine
from flexengine.core.setup import VENUE
from flexengine.replay import loads, run
from flexengine.replay.writer import scenario_lines
from tests.support.desk import make_setup, moment
from tests.support.flow import Flow, flow_setup

START = moment("2027-01-12 06:15:00.000007")


def record(engine, inputs):
    return [(now, by, command, engine.handle(command, by, now)) for command, by, now in inputs]


def recorded_events(records):
    return [event for *_, events in records for event in events if event.seq]


def replayed(*arguments, **options):
    result = run(loads("".join(scenario_lines("A day: recorded", *arguments, **options))))
    assert result.failures == []
    return result.events


@pytest.mark.parametrize("seed", [1, 3])
def test_random_days_replay_to_the_same_events_from_the_start_or_a_snapshot(seed):
    engine = Engine.start(flow_setup(seed), START)
    flow = Flow(engine, seed)
    first = record(engine, flow.day(date(2027, 1, 12), 200))
    snapshot, taken = engine.snapshot(), engine.now
    second = record(engine, flow.day(date(2027, 1, 13), 200))
    second.append((engine.now + DAY, VENUE, None, engine.advance(engine.now + DAY)))

    assert any(event.type == "trade" for event in recorded_events(second))
    assert replayed(flow_setup(seed), START, first + second) == recorded_events(first + second)
    assert replayed(engine.setup, taken, second, snapshot=snapshot) == recorded_events(second)


def test_awkward_names_new_settings_and_a_clock_that_slips_back():
    names = ["null", "~", "<<", "a: b #c", " x\xa0y\n\u2028\x85", "🐄"]
    setup = make_setup()
    inputs = [
        (Configure(setup=make_setup({name: {} for name in names}, seed=2**200)), VENUE, START)
    ]
    for name in names:
        inputs.append((SetCancelOnDisconnect(enabled=False, request_id=name), name, START))
        inputs.append((Disconnected(account=name), VENUE, START - timedelta(seconds=1)))
    inputs.append((CancelAll(), "stranger", START))
    records = record(Engine.start(setup, START), inputs)

    events = replayed(setup, START, records)
    assert events == recorded_events(records)
    assert [event.account for event in events[:-1]] == names


def test_a_day_with_nothing_in_it():
    assert replayed(make_setup(), START, []) == []
