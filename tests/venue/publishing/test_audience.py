import re

import msgspec
import pytest

from flexengine.core.codec import EVENTS, encode
from flexengine.core.engine import Engine
from flexengine.core.events import Signalled
from flexengine.venue.publishing.audience import ALERTS, MARKET_EVENTS, PUBLIC, audiences, parties
from flexengine.venue.publishing.snapshot_builder import SnapshotBuilder
from tests.support.desk import CALL, Desk, make_setup, moment
from tests.support.flow import flow_setup
from tests.support.full_flow import FullFlow

SETUP = make_setup({"firm": {"role": "member"}, "a": {"member": "firm"}, "b": {"member": "firm"}})
AUDIENCES = audiences(SETUP)
# Fields that can hold nothing of an account's. Any other text, one added later too, is suspect.
HARMLESS = {"series", "product", "future", "side", "source", "aggressor", "session", "window"}


def event_about(kind, name):
    """Every text that could tell of an account is that account's name."""
    fields = {f: None if f in HARMLESS else name for f in kind.__struct_fields__}
    for field in msgspec.structs.fields(kind):
        if "str" not in str(field.type):
            fields[field.name] = None
    fields |= {"announced": True} if "announced" in fields else {}
    return kind(**fields | ({"rfqs": [Signalled(1, name)]} if "rfqs" in fields else {}))


@pytest.mark.parametrize("kind", EVENTS.values(), ids=EVENTS)
def test_no_event_tells_a_trader_or_member_of_another_account(kind):
    event = event_about(kind, "d")
    for name in ("a", "firm"):
        seen = AUDIENCES[name].event(event)
        assert (seen is not None) == (kind in MARKET_EVENTS)
        # An official writes a halt's note for the whole market.
        assert b'"d"' not in encode(seen).replace(b'"note":"d"', b"", event.type == "halted")
    assert AUDIENCES["official"].event(event) is AUDIENCES["clearing"].event(event) is event


def test_the_market_sees_exactly_these_events():
    """A new event is private until it is added here and to the table in `audience`."""
    assert sorted(name for name, kind in EVENTS.items() if kind in MARKET_EVENTS) == [
        *("clearing_finished", "day_closed", "expiry_delayed", "futures_price_recorded", "halted"),
        *("interval_ended", "interval_lapsed", "interval_paused", "interval_resumed"),
        *("interval_started", "option_settlement_set", "resumed", "rfq_accepted", "rfq_cancelled"),
        *("risk_factor_set", "series_converted", "series_delisted", "series_listed"),
        *("series_marked", "session_changed", "settlement_missing", "settlement_set"),
        *("settlements_imported", "strategy_trade", "strategy_trade_busted", "trade"),
        "trade_busted",
    ]


@pytest.mark.parametrize("name", sorted(ALERTS))
def test_an_alert_is_hidden_even_from_the_accounts_that_it_names(name):
    event = event_about(EVENTS[name], "a")
    assert AUDIENCES["a"].event(event) is AUDIENCES["firm"].event(event) is None


@pytest.mark.parametrize("name", sorted(EVENTS.keys() - ALERTS))
def test_a_trader_sees_its_own_events_and_its_member_the_same(name):
    """It fails for a new event that names no account and is in neither table of `audience`."""
    event = event_about(EVENTS[name], "a")
    seen = AUDIENCES["a"].event(event)
    assert seen is not None
    assert list(parties(seen)) == list(parties(event))
    assert AUDIENCES["firm"].event(event) == seen


def test_a_member_sees_both_sides_of_a_trade_only_if_it_clears_both():
    desk = Desk().open()
    terms = {"series": CALL, "quantity": 10, "price": 2}
    trades = [
        desk.do("official", "record_trade", id=seller, buyer="a", seller=seller, **terms)[0]
        for seller in "bc"
    ]
    assert [(t.buyer, t.seller) for t in AUDIENCES["firm"].events(trades)] == [
        ("a", "b"),
        ("a", None),
    ]


def test_an_rfq_is_private_until_it_is_accepted():
    desk = Desk(acceptance="official")
    events = desk.do("a", "submit_rfq", id="1", series=CALL, quantity=20, side="buy", price=2)
    events += desk.do("a", "submit_rfq", id="2", series=CALL, quantity=20)
    events += desk.do("a", "cancel_rfq", id="2")
    assert PUBLIC.events(events) == PUBLIC.rfqs(desk.view) == []
    desk.do("official", "accept_rfq", account="a", id="1")
    (shown,) = PUBLIC.rfqs(desk.view)
    assert (shown.quantity, shown.account, shown.id, shown.price) == (20, None, None, None)
    assert [e.type for e in PUBLIC.events(desk.do("a", "cancel_rfq", id="1"))] == ["rfq_cancelled"]


@pytest.mark.parametrize("seed", range(4))
def test_over_a_random_day_no_other_name_reaches_a_trader(seed):
    engine = Engine.start(flow_setup(seed), moment("2027-01-12 00:00"))
    audience, shown = audiences(engine.setup)["d"].with_strategies(seed % 2), []
    for count, step in enumerate(FullFlow(engine, seed).day(engine.now.date(), 600)):
        shown += audience.events([event for event in engine.handle(*step) if event.seq])
        if count % 100 == 0:
            shown.append(SnapshotBuilder(audience).step(engine.view, engine.seq, engine.now))
    text = re.sub(rb'"counterparty":"\w+"', b"", encode(shown))
    assert set(re.findall(rb':"([a-fxy]|official|clearing)"', text)) == {b"d"}
