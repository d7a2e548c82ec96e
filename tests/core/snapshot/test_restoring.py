"""State that random days seldom have at the moment of a snapshot."""

import pytest

from flexengine.core.commands import VenueStopped
from flexengine.core.engine import Engine
from flexengine.core.setup import VENUE
from tests.support.desk import CALL, Desk, of_type


def restart(desk):
    desk.engine = Engine.restore(desk.engine.snapshot())


@pytest.mark.parametrize(("resting", "crossing"), [("buy", "sell"), ("sell", "buy")])
def test_an_account_still_cannot_cross_itself_in_an_interval(resting, crossing):
    desk = Desk()
    order = {"series": CALL, "quantity": 10, "price": 2}
    desk.do("a", "submit_rfq", id="r", side=resting, **order)
    restart(desk)
    (cancelled,) = of_type(
        desk.do("a", "place_order", id="o", side=crossing, **order), "order_cancelled"
    )
    assert (cancelled.id, cancelled.reason) == ("r", "self_match")


def test_a_halt_and_downtime_each_still_stop_trading():
    halted, stopped = Desk(), Desk()
    halted.do("official", "halt", product="LE")
    stopped.engine.handle(VenueStopped(), VENUE, stopped.now)
    for desk in (halted, stopped):
        restart(desk)
        assert desk.send("a", "submit_rfq", id="r", series=CALL, quantity=10)[0].reason == "halted"


def test_a_future_with_only_a_position_or_only_a_listing_is_kept():
    desk = Desk(settlements={})
    listed = "LEJ27-20270402-230-C-A"
    desk.do("clearing", "set_futures_position", account="a", future="LEG27", quantity=3)
    desk.do("clearing", "import_settlements", options=[{"series": listed, "date": "2027-01-11"}])
    restart(desk)
    assert [(each.symbol, each.quantity) for each in desk.view.positions()] == [("LEG27", 3)]
    assert desk.view.series(listed).standard
