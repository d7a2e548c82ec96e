from datetime import timedelta
from decimal import Decimal

import pytest

from tests.support.desk import CALL
from tests.support.venues import MemoryJournal, command, do, make_venue, open_series, order, rfq


@pytest.fixture
async def venue():
    async with make_venue() as venue:
        await open_series(venue)
        yield venue


async def summary(venue, account, id):
    (status,) = await venue.order_status(account, id)
    return status.state, status.filled, status.remaining, status.reason


async def test_an_order_is_followed_from_live_to_filled(venue):
    await do(venue, "b", order("low", "sell", "2"), order("high", "sell", "2.1", quantity=20))
    await do(venue, "a", order("o", price="2", quantity=40))
    assert await summary(venue, "a", "o") == ("live", 10, 30, None)

    await do(venue, "a", command("amend_order", id="o", price="2.1", quantity=30))
    (status,) = await venue.order_status("a", "o")
    assert (status.state, status.quantity, status.filled) == ("filled", 30, 30)
    assert (status.price, status.average_price) == (Decimal("2.1"), Decimal("2.06666667"))


async def test_a_cancelled_order_keeps_its_fills_and_its_reason_through_a_restart():
    journal = MemoryJournal()
    async with make_venue(journal) as venue:
        await open_series(venue)
        await do(venue, "b", order("ask", "sell"))
        await do(venue, "a", order("o", quantity=30), command("cancel_order", id="o"))
    async with make_venue(journal) as venue:
        assert await summary(venue, "a", "o") == ("cancelled", 10, 0, "requested")


async def test_a_bust_takes_a_fill_back_but_puts_nothing_in_the_book(venue):
    await do(venue, "a", order("o", quantity=20))
    await do(venue, "b", order("ask", "sell"))
    await do(venue, "official", command("bust_trade", trade=1))
    assert await summary(venue, "a", "o") == ("live", 0, 10, None)
    assert await summary(venue, "b", "ask") == ("cancelled", 0, 0, "busted")


async def test_a_quote_has_a_status_for_each_side(venue):
    sides = {"bid": "2", "bid_quantity": 10, "ask": "3", "ask_quantity": 10}
    await do(venue, "a", command("place_quote", id="q", series=CALL, **sides))
    await do(venue, "b", order("lift", price="3"))
    statuses = await venue.order_status("a", "q")
    assert [(each.side, each.state) for each in statuses] == [("buy", "live"), ("sell", "filled")]


async def test_only_that_accounts_order_of_today_with_that_very_id_is_found(venue):
    await do(venue, "a", order("Order 1"), order("order 10", quantity=20), rfq("no order"))
    await do(venue, "b", order("Order 1", quantity=30))
    assert await summary(venue, "a", "Order 1") == ("live", 0, 10, None)
    for account, id in (("a", "order 1"), ("c", "Order 1"), ("a", "no order"), ("nobody", "x")):
        assert await venue.order_status(account, id) == []
    await venue.advance(timedelta(days=1))
    assert await venue.order_status("a", "Order 1") == []
