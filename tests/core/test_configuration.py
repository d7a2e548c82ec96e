"""Settings that change while the venue has state. Terms are fixed (rule 01.J)."""

from datetime import date
from decimal import Decimal

import pytest

from flexengine.core.commands import Configure
from flexengine.core.engine import Engine
from flexengine.core.setup import VENUE
from tests.support.desk import CALL, Desk, make_setup, of_type

STANDARD = "LEG27-20270205-230-C-A"


def configure(desk, accounts=None, without=(), **settings):
    setup = make_setup(accounts, **settings)
    kept = {name: each for name, each in setup.accounts.items() if name not in without}
    setup = setup.model_copy(update={"accounts": kept})
    events = desk.engine.handle(Configure(setup=setup), VENUE, desk.now)
    desk.engine = Engine.restore(desk.engine.snapshot())
    return events


def holding(series):
    desk = Desk().open()
    deal = {"series": series, "buyer": "a", "seller": "b", "quantity": 10, "price": 2}
    desk.do("official", "record_trade", id="t", **deal)
    return desk


@pytest.mark.parametrize(
    ("series", "settings", "change"),
    [
        (CALL, {"products": {"LE": {"dollars_per_point": 500}}}, "size"),
        (CALL, {"products": {"LE": {"premium": {"tick": "0.05"}}}}, "tick"),
        (CALL, {"calendar": {"closed": ["2027-01-20"]}}, "expiry"),
        (STANDARD, {"calendar": {"closed": ["2027-02-05"]}}, "expiry"),
        (
            STANDARD,
            {"products": {"LE": {"last_trading_days": {"regular": {"2027-02": "2027-02-08"}}}}},
            "expiry",
        ),
    ],
)
def test_a_change_to_the_terms_of_a_series_in_use_is_refused_by_name(series, settings, change):
    desk = holding(series)
    before = desk.engine.setup
    (rejected,) = configure(desk, **settings)
    assert (rejected.reason, rejected.rule) == ("terms_fixed", "101A01.J")
    assert f"change the {change} of {series}" in rejected.message
    assert desk.engine.setup == before


def test_an_option_that_nobody_uses_moves_with_the_calendar():
    desk = holding(CALL)
    assert configure(desk, calendar={"closed": ["2027-02-05"]}) == []
    regular = [each for each in desk.view.listings("LE") if each.kind == "regular"]
    assert [(each.expiry, len(each.strikes)) for each in regular] == [(date(2027, 2, 4), 49)]
    assert not desk.view.series(STANDARD).standard


def test_accounts_that_gain_a_common_owner_are_counted_together_at_once():
    desk = Desk()
    for account in "ab":
        desk.do("clearing", "set_futures_position", account=account, future="LEG27", quantity=4000)
    (breach,) = configure(desk, {"a": {"owners": ["x"]}, "b": {"owners": ["x"]}})
    assert (breach.type, breach.owner, breach.net) == ("limit_breached", "x", 8000)
    assert [each.owner for each in desk.view.limits()] == ["x"]


def test_a_removed_account_loses_its_orders_and_keeps_its_positions():
    desk = holding(CALL)
    desk.do("a", "place_order", id="o", series=CALL, side="sell", quantity=10, price=3)
    (cancelled,) = configure(desk, without=["a"])
    assert (cancelled.id, cancelled.reason) == ("o", "account_removed")
    assert desk.view.positions("a")[0].quantity == 10
    assert desk.send("a", "cancel_all")[0].reason == "not_permitted"


def test_a_higher_minimum_cancels_the_orders_now_under_it():
    desk = holding(CALL)
    for account in "ac":
        desk.do(account, "place_order", id="o", series=CALL, side="sell", quantity=10, price=3)
    (cancelled,) = configure(desk, products={"LE": {"flexible": {"minimum": 20}}})
    assert (cancelled.account, cancelled.reason) == ("c", "below_minimum")
    assert desk.view.book(CALL).asks == [(Decimal(3), 10)]


def test_new_hours_move_todays_close_and_a_running_interval_keeps_its_end():
    desk = Desk()
    desk.do("a", "submit_rfq", id="r", series=CALL, quantity=10, side="buy", price=2)
    configure(desk, calendar={"early_closes": {"2027-01-12": "10:00"}})
    assert of_type(desk.go_to("09:05"), "interval_ended")
    assert of_type(desk.go_to("10:00"), "order_cancelled")[0].reason == "session_closed"


def test_turning_to_automatic_acceptance_takes_up_the_queue():
    desk = Desk(acceptance="official")
    desk.do("a", "submit_rfq", id="r", series=CALL, quantity=10)
    assert [event.type for event in configure(desk)] == ["rfq_accepted", "interval_started"]


def test_no_account_may_send_the_venues_own_commands():
    desk = Desk()
    (rejected,) = desk.engine.handle(Configure(setup=make_setup()), "official", desk.now)
    assert rejected.reason == "not_permitted"
