"""The engine's clock, retries and snapshots."""

from datetime import UTC, date, datetime, timedelta

import pytest

from flexengine.core.commands import CancelAll, MassQuote, PlaceOrder, SubmitRfq
from flexengine.core.engine import Engine
from flexengine.core.idempotency import fingerprint
from tests.support.desk import CALL, Desk, of_type

ORDER = {"id": "o", "series": CALL, "side": "buy", "quantity": 10, "price": "2.5"}


def test_timers_fire_before_the_command_each_with_its_own_time():
    desk = Desk()
    desk.do("a", "submit_rfq", id="r", series=CALL, quantity=10)
    later = datetime(2027, 1, 12, 15, 30, tzinfo=UTC)
    events = desk.engine.handle(PlaceOrder(**ORDER), "a", later)
    times = {event.type: event.time.isoformat() for event in events}
    assert times["interval_ended"] == "2027-01-12T09:05:00-06:00"
    assert times["order_accepted"] == "2027-01-12T09:30:00-06:00"


def test_the_clock_never_goes_back():
    desk = Desk()
    desk.engine.handle(CancelAll(), "a", datetime(2027, 1, 12, 8))
    assert desk.engine.now == desk.now


def test_the_open_stays_at_half_past_eight_when_the_clocks_change():
    desk = Desk("2027-03-12 21:00", settlements={})
    changes = of_type(desk.go_to("2027-03-15 08:35"), "session_changed")
    (opened,) = [e for e in changes if (e.product, e.session) == ("LE", "open")]
    assert opened.time.isoformat() == "2027-03-15T08:30:00-05:00"


def test_a_retry_points_at_the_first_answer_even_after_a_restart():
    desk = Desk().open()
    desk.do("b", "place_order", **ORDER | {"side": "sell"})
    first = desk.do("a", "place_order", **ORDER)
    desk.engine = Engine.restore(desk.engine.snapshot())
    respelled = ORDER | {"series": CALL.lower(), "price": "2.500", "time_in_force": "day"}
    for sender, extra in (("a", {}), ("official", {"account": "a"})):
        (repeated,) = desk.send(sender, "place_order", **respelled, **extra)
        assert (repeated.seq, repeated.first, repeated.last) == (0, first[0].seq, first[-1].seq)
    assert desk.engine.seq == first[-1].seq


def test_a_request_id_lasts_to_the_end_of_the_next_business_day():
    desk = Desk("2027-01-15 09:00")
    price = {"future": "LEG27", "price": 231, "request_id": "once"}
    desk.do("clearing", "record_futures_price", **price)
    # A weekend and a holiday come between.
    desk.go_to("2027-01-19 23:59:59")
    assert desk.send("clearing", "record_futures_price", **price)[0].type == "repeated"
    (rejected,) = desk.send("clearing", "record_futures_price", **price | {"price": 232})
    assert (rejected.reason, rejected.field) == ("duplicate_id", "request_id")
    desk.go_to("2027-01-20 00:00")
    assert desk.send("clearing", "record_futures_price", **price)[0].type != "repeated"


def test_a_request_id_lasts_for_the_product_whose_next_business_day_is_latest():
    # Dairy is closed on the day after Thanksgiving, and cattle is not.
    desk = Desk("2026-11-24 09:00", settlements={})
    desk.go_to("2026-11-25 10:00")
    price = {"future": "DYG27", "price": 60, "request_id": "once"}
    desk.do("clearing", "record_futures_price", **price)
    desk.go_to("2026-11-30 23:59:59")
    assert desk.send("clearing", "record_futures_price", **price)[0].type == "repeated"


def test_an_officials_request_id_for_one_account_is_not_a_retry_for_another():
    desk = Desk().open()
    desk.do("official", "place_order", account="a", request_id="r", **ORDER)
    (rejected,) = desk.send("official", "place_order", account="b", request_id="r", **ORDER)
    assert rejected.reason == "duplicate_id"


def test_fingerprints_are_stored_in_snapshots_and_so_never_change():
    assert fingerprint(PlaceOrder(**ORDER), "a") == 3997882863
    quotes = [{"series": CALL, "bid": "2.5", "bid_quantity": 10}]
    assert fingerprint(MassQuote(id="m", quotes=quotes), "a") == 1759385373
    quotes = [
        {"series": CALL, "bid": "2.5", "bid_quantity": 10, "ask": 3, "ask_quantity": 20},
        {"series": "LEG27-20270205-230-C-A", "ask": 3, "ask_quantity": 20},
        {"series": "LEG27-20270205-230-P-A"},
    ]
    assert fingerprint(MassQuote(id="m", quotes=quotes), "a") == 2053550050


@pytest.mark.parametrize("in_place", [False, True])
def test_a_mass_quote_is_a_retry_only_if_every_row_is_the_same(in_place):
    desk = Desk().open()
    quote = {"series": CALL, "bid": 2, "bid_quantity": 10, "ask": 3, "ask_quantity": 10}

    def send(**changes):
        return desk.send("a", "mass_quote", id="m", in_place=in_place, quotes=[quote | changes])

    send()
    assert send(bid="2.00")[0].type == "repeated"
    for field in ("bid", "bid_quantity", "ask", "ask_quantity"):
        assert send(**{field: 11})[0].reason == "duplicate_id"


def test_the_expiries_on_offer_are_exactly_those_that_an_rfq_may_have():
    desk = Desk()
    lawful = []
    for day in (date(2027, 1, 1) + timedelta(days=n) for n in range(60)):
        rfq = SubmitRfq(id="r", series=f"LEG27-{day:%Y%m%d}-231.25-C-E", quantity=10)
        lawful += [day] * (desk.engine.preview(rfq, "a").outcome != "refused")
    assert desk.view.expiries("LEG27") == lawful
    assert desk.view.expiries("LBSN27")[-1] == date(2027, 6, 30)
    assert desk.view.expiries("LEQ28") == desk.view.expiries("DYG27") == []


@pytest.mark.parametrize(
    ("snapshot", "cause"), [(b'{"format": 99}', "format 99"), (b'{"format": 1', "truncated")]
)
def test_a_snapshot_that_cannot_be_read_says_why(snapshot, cause):
    with pytest.raises(ValueError, match=cause):
        Engine.restore(snapshot)


def test_preparing_a_snapshot_in_slices_changes_neither_it_nor_any_retry():
    prepared, plain = Desk().open(), Desk().open()
    orders = [ORDER | {"id": f"o{n}", "request_id": f"r{n}"} for n in range(5)]
    for desk in (prepared, plain):
        answers = [desk.do("a", "place_order", **order) for order in orders]
    assert not prepared.engine.prepare_snapshot(2)
    for order, answer in zip(orders, answers, strict=True):
        assert prepared.send("a", "place_order", **order)[0].first == answer[0].seq
        for desk in (prepared, plain):
            assert desk.send("a", "place_order", **order | {"price": 3})[0].reason == "duplicate_id"
    assert [prepared.engine.prepare_snapshot(2) for _ in range(2)] == [False, True]
    assert prepared.engine.snapshot() == plain.engine.snapshot()
