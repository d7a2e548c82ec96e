"""What the views show, where a scenario has no check for it."""

from datetime import date
from decimal import Decimal

from tests.support.desk import CALL, Desk

PUT = "LEG27-20270120-228.75-P-A"
STANDARD = "LEG27-20270205-230-C-A"


def order(desk, account, side, price, quantity=10, series=CALL, type="place_order"):
    fields = {"series": series, "side": side, "quantity": quantity, "price": price}
    return desk.do(account, type, id=f"{side} {price}", **fields)


def test_responses_are_the_accounts_with_an_order_besides_their_rfqs():
    desk = Desk()
    order(desk, "a", "buy", 2, type="submit_rfq")
    assert desk.view.book(CALL).responses == 0
    order(desk, "b", "sell", 3)
    order(desk, "b", "sell", 4)
    order(desk, "c", "sell", 3)
    desk.do("c", "cancel_all")
    assert desk.view.book(CALL).responses == 1
    order(desk, "a", "buy", 1)
    assert desk.view.book(CALL).responses == 2
    desk.wait(minutes=5)
    book = desk.view.book(CALL, depth=1)
    assert (book.phase, book.responses, book.indicative_quantity) == ("open", 0, 0)
    assert (book.bids, book.asks) == ([(2, 10)], [(3, 10)])


def test_an_interval_runs_until_it_ends_or_is_halted():
    desk = Desk()
    assert desk.view.intervals_running() == 0
    for series in (CALL, PUT):
        desk.do("a", "submit_rfq", id=series, series=series, quantity=10)
        desk.wait(minutes=2)
    assert desk.view.intervals_running() == 2
    desk.wait(minutes=1)
    assert desk.view.intervals_running() == 1
    desk.do("official", "halt", product="LE")
    assert desk.view.intervals_running() == 0
    assert desk.view.series(PUT).milliseconds_left == 120_000


def test_rfqs_before_the_open_share_a_rank_ahead_of_any_later_one():
    desk = Desk("2027-01-12 08:29")
    for account in "abc":
        desk.do(account, "submit_rfq", id="r", series=CALL, quantity=10)
        desk.wait(seconds=30)
    assert [rfq.rank for rfq in desk.view.rfqs()] == [0, 0, 3]


def test_a_waiting_report_and_each_kind_of_instruction_are_shown():
    desk = Desk()
    deal = {"series": STANDARD, "quantity": 5, "price": 2}
    desk.do("c", "report_trade", id="v", side="buy", counterparty="d", **deal)
    assert [each.counterparty for each in desk.view.reports()] == ["d"]
    for account, notice in (("a", "exercise"), ("b", "abandon")):
        desk.do("official", "record_trade", id=account, buyer=account, seller="f", **deal)
        desk.do(account, notice, id="n", series=STANDARD, quantity=2)
    assert [(each.exercise, each.abandon) for each in desk.view.notices()] == [(2, 0), (0, 2)]


def test_only_a_product_with_flexible_options_has_a_window():
    shown = [each.product for each in Desk().view.products() if each.window_opens]
    assert shown == ["LE", "HE", "LBS"]


def test_a_futures_price_is_the_latest_by_its_day_and_not_by_its_arrival():
    desk = Desk()

    def after(type, price, **fields):
        desk.do("clearing", type, future="LEG27", price=price, **fields)
        future = desk.view.products()[0].futures[0]
        return future.price, future.settlement, future.settled_on.day

    assert after("set_settlement", 228, date=date(2027, 1, 7)) == (230, 230, 11)
    assert after("set_settlement", 229, date=date(2027, 1, 8)) == (230, 230, 11)
    assert after("set_settlement", 231, date=date(2027, 1, 11)) == (231, 231, 11)
    assert after("record_futures_price", 233) == (233, 231, 11)
    assert after("set_settlement", 232, date=date(2027, 1, 11)) == (233, 232, 11)
    assert after("set_settlement", "234.5") == (Decimal("234.5"), Decimal("234.5"), 12)


def test_events_orders_and_trades_are_each_numbered_from_one():
    desk = Desk(settlements={})
    (settled,) = desk.do("clearing", "set_settlement", future="LEG27", price=230, date="2027-01-11")
    (bid,) = order(desk, "a", "buy", 2, series=STANDARD)
    offer, trade = order(desk, "b", "sell", 2, series=STANDARD)
    assert [event.seq for event in (settled, bid, offer, trade)] == [1, 2, 3, 4]
    assert (bid.order, offer.order, trade.trade) == (1, 2, 1)
    assert desk.view.series(STANDARD).volume == 10
