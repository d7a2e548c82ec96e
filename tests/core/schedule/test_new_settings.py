"""Settings that change while the venue has state. Terms are fixed (rule 01.J)."""

from datetime import date
from decimal import Decimal

import pytest

from flexengine.core.commands import Configure
from flexengine.core.engine import Engine
from flexengine.core.setup import VENUE
from tests.support.desk import CALL, Desk, make_setup, of_type

STANDARD = "LEG27-20270205-230-C-A"
NEW_TICK = {"LE": {"premium": {"tick": "0.05"}}}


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


@pytest.mark.parametrize(
    ("type", "series", "side"),
    [
        ("place_order", STANDARD, "buy"),
        ("place_order", STANDARD, "sell"),
        ("submit_rfq", CALL, "buy"),
    ],
)
def test_one_order_or_rfq_puts_a_series_in_use(type, series, side):
    desk = Desk()
    desk.do("a", type, id="o", series=series, side=side, quantity=10, price=2)
    assert configure(desk, products=NEW_TICK)[0].reason == "terms_fixed"


def test_a_series_is_in_use_while_its_interval_runs_even_with_no_rfq_left():
    desk = Desk()
    desk.do("a", "submit_rfq", id="r", series=CALL, quantity=10)
    desk.do("a", "cancel_rfq", id="r")
    assert configure(desk, products=NEW_TICK)[0].reason == "terms_fixed"


def test_a_series_whose_only_order_was_cancelled_is_not_in_use():
    desk = Desk()
    desk.do("a", "place_order", id="o", series=STANDARD, side="buy", quantity=1, price=2)
    desk.do("a", "cancel_all")
    assert configure(desk, products=NEW_TICK) == []


def test_a_series_held_overnight_is_in_use():
    desk = holding(STANDARD)
    desk.go_to("2027-01-13 09:00")
    assert configure(desk, calendar={"closed": ["2027-02-05"]})[0].reason == "terms_fixed"


def test_a_month_or_a_product_cannot_be_removed_while_it_is_held():
    (rejected,) = configure(holding(CALL), products={"LE": {"futures": {"months": "JMQVZ"}}})
    assert f"would remove {CALL}" in rejected.message

    desk = Desk()
    setup = desk.engine.setup
    without_cattle = Configure(setup=setup.model_copy(update={"products": setup.products[1:]}))
    desk.do("clearing", "set_futures_position", account="a", future="LEG27", quantity=1)
    (rejected,) = desk.engine.handle(without_cattle, VENUE, desk.now)
    assert "would remove LEG27" in rejected.message
    desk.do("clearing", "set_futures_position", account="a", future="LEG27", quantity=0)
    assert desk.engine.handle(without_cattle, VENUE, desk.now) == []


def test_new_bands_list_their_strikes_at_once_and_unchanged_ones_list_nothing():
    desk = Desk(settlements={"LEM27": 224})

    def strikes():
        (regular,) = (each for each in desk.view.listings("LE") if each.kind == "regular")
        return regular.strikes

    desk.do("clearing", "set_settlement", future="LEM27", price=230, date="2027-01-11")
    before = strikes()
    configure(desk)
    assert strikes() == before
    configure(desk, products={"LE": {"strikes": {"regular": [{"step": 2, "width": 30}]}}})
    assert strikes() == list(range(200, 261, 2))


def test_a_trader_given_another_role_loses_its_orders():
    desk = Desk().open()
    desk.do("a", "place_order", id="o", series=CALL, side="sell", quantity=10, price=3)
    (cancelled,) = configure(desk, {"a": {"role": "member"}})
    assert (cancelled.id, cancelled.reason) == ("o", "account_removed")


def test_a_removed_account_cannot_be_a_counterparty():
    desk = Desk().open()
    configure(desk, without=["a"])
    deal = {"series": CALL, "side": "buy", "counterparty": "a", "quantity": 10, "price": 2}
    assert desk.send("b", "report_trade", id="v", **deal)[0].reason == "unknown_account"


def test_new_settings_do_not_end_a_halt():
    desk = Desk()
    desk.do("official", "halt", product="LE")
    desk.engine.handle(Configure(setup=make_setup(max_live_rfqs=5)), VENUE, desk.now)
    assert desk.send("a", "submit_rfq", id="r", series=CALL, quantity=10)[0].reason == "halted"


def test_an_option_that_nobody_uses_moves_to_a_new_last_day():
    desk = Desk()
    configure(desk, products={"LE": {"last_trading_days": {"regular": {"2027-02": "2027-02-03"}}}})
    assert desk.view.series("LEG27-20270203-230-C-A").standard
    assert not desk.view.series(STANDARD).standard


def test_a_month_that_nobody_holds_loses_its_options_when_it_is_removed():
    desk = Desk()
    configure(desk, products={"LE": {"futures": {"months": "JMQVZ"}}})
    assert desk.view.listings("LE") == []
