from datetime import date

from flexengine.client.account_state import AccountState
from flexengine.contracts.times import DAY, at
from flexengine.core.codec import decode_events, encode
from flexengine.core.commands import CancelAll, SetFuturesPosition
from flexengine.core.engine import Engine
from flexengine.venue.publishing.audience import EVERYTHING, Audience
from tests.support.flow import flow_setup
from tests.support.full_flow import FullFlow

AUDIENCES = [
    EVERYTHING,
    Audience(frozenset("a")),
    Audience(frozenset("bd")),
    Audience(frozenset("bd")).with_strategies(),
]
EVERY_CHANGE = {
    "order_amended",
    "trade",
    "strategy_trade",
    "trade_busted",
    "exercised",
    "assigned",
    "expired",
    "future_closed",
    "futures_position_set",
}


def steps(engine, first):
    flow = FullFlow(engine, 1)
    for day in range(8):
        yield from flow.day(first + DAY * day, 150)
    yield SetFuturesPosition(account="a", future="LEG27", quantity=-7), "clearing", engine.now
    yield SetFuturesPosition(account="a", future="LEG27", quantity=3), "clearing", engine.now
    yield CancelAll(), "a", engine.now + DAY * 30


def test_events_alone_give_the_venues_orders_and_positions():
    first = date(2027, 2, 1)
    engine = Engine.start(flow_setup(1), at(first))
    states, seen = [AccountState() for _ in AUDIENCES], set()
    for step in steps(engine, first):
        events = [event for event in engine.handle(*step) if event.seq]
        seen.update(event.type for event in events)
        for audience, state in zip(AUDIENCES, states, strict=True):
            state.apply(decode_events(encode(audience.events(events))))
            orders = sorted(audience.orders(engine.view), key=lambda order: order.order)
            assert state.order_views() == orders
            assert state.position_views() == audience.positions(engine.view)
    assert seen >= EVERY_CHANGE
