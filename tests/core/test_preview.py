"""A dry run says what a command would do, and changes nothing."""

from datetime import date
from decimal import Decimal

import pytest

from flexengine.contracts.times import DAY, at
from flexengine.core.codec import parse_command
from flexengine.core.engine import Engine
from tests.support.desk import CALL, Desk, of_type
from tests.support.flow import flow_setup
from tests.support.full_flow import FullFlow

STANDARD = "LEG27-20270205-230-C-A"


def dry_run(desk, type, **fields):
    before = desk.engine.snapshot()
    answer = desk.engine.preview(parse_command({"type": type, **fields}), "a")
    assert desk.engine.snapshot() == before
    return answer


def dry_rfq(desk, series=CALL, id="next"):
    return dry_run(desk, "submit_rfq", id=id, series=series, quantity=10)


def interval_with_two_offers():
    desk = Desk()
    desk.do("a", "submit_rfq", id="r", series=CALL, quantity=70)
    desk.do("b", "place_order", id="o", series=CALL, side="sell", quantity=20, price="4.45")
    desk.do("c", "place_order", id="o", series=CALL, side="sell", quantity=30, price="4.5")
    return desk


def test_an_rfq_is_told_whether_it_would_start_or_join_an_interval():
    desk = Desk("2027-01-12 08:00")
    assert (dry_rfq(desk).outcome, dry_rfq(desk).queued) == ("new_series", True)
    desk.do("a", "submit_rfq", id="r", series=CALL, quantity=10)
    assert dry_rfq(desk, id="r").outcome == "repeat"
    desk.go_to("08:41")
    assert (dry_rfq(desk).outcome, dry_rfq(desk).queued) == ("joins_interval", False)
    desk.go_to("08:45")
    assert dry_rfq(desk).outcome == "series_open"
    desk.go_to("2027-01-13 09:00")
    assert dry_rfq(desk).outcome == "starts_interval"


def test_a_refusal_comes_with_its_rule():
    answer = dry_rfq(Desk(), STANDARD)
    assert (answer.outcome, answer.rejected.rule) == ("refused", "101A31.A")


def test_an_rfq_is_told_what_it_would_queue_for():
    assert dry_rfq(Desk("2027-01-12 08:00")).message.endswith("until 08:40.")
    assert dry_rfq(Desk(acceptance="official")).message.endswith("an official.")
    assert "queue" not in dry_rfq(Desk()).message


def test_a_limit_is_told_its_fills_average_price_and_dollars():
    answer = dry_run(interval_with_two_offers(), "execute_rfq", id="r", side="buy", limit="5.5")
    assert [(str(fill.price), fill.quantity) for fill in answer.fills] == [
        ("4.45", 20),
        ("4.5", 30),
    ]
    assert (answer.filled, answer.average_price, answer.premium) == (50, Decimal("4.48"), 89_600)


def test_a_visible_order_is_told_that_it_would_pay_its_own_price():
    order = {"id": "o", "series": CALL, "side": "buy", "quantity": 70, "price": "5.5", "rfq": "r"}
    answer = dry_run(interval_with_two_offers(), "place_order", **order)
    assert (answer.filled, answer.average_price, answer.premium) == (50, Decimal("5.5"), 110_000)


def test_a_dry_run_reveals_nobody_elses_limit():
    desk = interval_with_two_offers()
    rfq = {"id": "r2", "series": CALL, "quantity": 20, "side": "buy", "limit": 5}
    desk.do("d", "submit_rfq", id="r", series=CALL, quantity=50)
    without = dry_run(desk, "submit_rfq", **rfq)
    desk.do("d", "execute_rfq", id="r", side="buy", limit=5)
    assert dry_run(desk, "submit_rfq", **rfq) == without


@pytest.mark.parametrize("seed", [1, 5])
def test_in_an_open_market_a_dry_run_gives_the_fills_that_the_command_then_gets(seed):
    first = date(2027, 1, 25)
    engine = Engine.start(flow_setup(seed), at(first))
    flow, compared = FullFlow(engine, seed, ("LE",)), 0
    for day in range(3):
        for command, sender, now in flow.day(first + DAY * day, 400):
            engine.advance(now)
            answer = engine.preview(command, sender)
            events = engine.handle(command, sender, now)
            if command.type not in ("place_order", "execute_rfq"):
                continue
            assert (answer.outcome == "refused") == bool(of_type(events, "rejected"))
            accepted = of_type(events, "order_accepted")
            if accepted and engine.view.book(accepted[0].series).phase == "open":
                trades = of_type(events, "strategy_trade") or of_type(events, "trade")
                fills = [(trade.price, trade.quantity) for trade in trades]
                assert [(fill.price, fill.quantity) for fill in answer.fills] == fills
                compared += bool(fills)
    assert compared > 15
