"""Invariants that hold after every command of seeded random days."""

import gc
import os
import sys
from datetime import date

import msgspec
import pytest

from flexengine.contracts.times import DAY, at
from flexengine.core.codec import decode_events, encode
from flexengine.core.engine import Engine
from tests.support.auditor import Auditor
from tests.support.flow import flow_setup
from tests.support.full_flow import FullFlow

SEEDS = range(int(os.environ.get("FLEXENGINE_SEEDS", "6")))
START = date(2027, 1, 25)


def state(engine):
    """All of it but the event counter, which a refusal advances."""
    return msgspec.json.decode(engine.snapshot()) | {"seq": None, "setup": None}


def start(seed, day=START):
    engine = Engine.start(flow_setup(seed), at(day))
    products = ("LE",) if seed % 2 else ("LE", "HE", "LBS", "CSC", "DY")
    return engine, FullFlow(engine, seed, products), Auditor(engine)


def days(flow, count, commands, first=START):
    for day in (first + DAY * n for n in range(count)):
        yield from flow.day(day, commands)


@pytest.mark.parametrize("seed", SEEDS)
def test_invariants_hold_after_every_command(seed):
    engine, flow, auditor = start(seed)
    for command, sender, now in days(flow, 4, 350):
        auditor.follow(engine.handle(command, sender, now))
        auditor.check_books()
        auditor.check_positions()
        auditor.check_limits()
    assert auditor.seen["trade"] > 5
    assert auditor.seen["strategy_trade"] > 0
    assert auditor.seen["limit fill"] > 0


@pytest.mark.parametrize("seed", SEEDS[:3])
def test_a_refusal_or_a_retry_changes_nothing(seed):
    engine, flow, _ = start(seed)
    refused = 0
    for command, sender, now in days(flow, 2, 120):
        engine.advance(now)
        before = state(engine)
        events = engine.handle(command, sender, now)
        if any(event.type in ("rejected", "repeated") for event in events):
            refused += 1
            assert len(events) == 1
            assert state(engine) == before
    assert refused > 50


@pytest.mark.parametrize("seed", SEEDS)
def test_the_same_input_gives_the_same_events_whatever_was_read_or_restored(seed):
    engine, flow, _ = start(seed)
    untouched, _, _ = start(seed)
    restored, _, _ = start(seed)
    for count, (command, sender, now) in enumerate(days(flow, 4, 200)):
        if count % 23 == 0:
            restored = Engine.restore(restored.snapshot())
        events = encode(engine.handle(command, sender, now))
        assert encode(untouched.handle(command, sender, now)) == events
        assert encode(restored.handle(command, sender, now)) == events
    assert restored.snapshot() == untouched.snapshot() == engine.snapshot()


def test_no_event_changes_after_it_is_emitted():
    engine, flow, _ = start(1)
    emitted, as_first_seen = [], []
    for command, sender, now in days(flow, 2, 300):
        emitted.append(engine.handle(command, sender, now))
        as_first_seen.append(encode(emitted[-1]))
    assert [encode(events) for events in emitted] == as_first_seen


def test_a_year_of_trading_in_all_five_products_balances_and_does_not_grow():
    first = date(2027, 1, 4)
    engine, flow, auditor = start(0, first)
    blocks = []
    for week in range(52):
        for command, sender, now in days(flow, 5, 40, first + 7 * DAY * week):
            events = engine.handle(command, sender, now)
            auditor.follow(events)
            if len(events) > 3 and events[-1].type != "repeated":
                assert decode_events(encode(events)) == events
        auditor.check_positions()
        auditor.check_limits()
        for series in engine.view.all_series():
            assert series.contrary_until > engine.now - DAY or series.awaiting_settlement
        blocks.append(objects_held(engine))
    assert max(blocks[39:]) < 1.25 * max(blocks[4:17])
    common = {"trade", "exercised", "assigned", "expired", "future_closed", "marked_to_market"}
    rare = {"series_converted", "limit_breached", "trade_busted", "day_closed"}
    assert common | rare <= set(auditor.seen)


def objects_held(engine):
    """How many objects the engine keeps alive, leaving out code and classes."""
    seen, waiting = {}, [engine]
    while waiting:
        each = waiting.pop()
        if id(each) not in seen and not callable(each) and not isinstance(each, type(sys)):
            seen[id(each)] = each
            waiting.extend(gc.get_referents(each))
    return len(seen)
