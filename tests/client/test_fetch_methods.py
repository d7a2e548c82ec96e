import asyncio
from datetime import date
from decimal import Decimal

import pytest

from flexengine.client import Client, InputError, commands
from tests.client.proxy import Proxy
from tests.support.desk import CALL

STANDARD = "LEG27-20270205-230-C-A"
BID = {"series": STANDARD, "side": "buy", "quantity": 5, "price": 2}


async def test_typed_reads(venue):
    ranch = await venue.connect("ranch")
    request = commands.SubmitRfq(id="r", series=CALL, quantity=10, side="buy", price=2)
    assert (await ranch.dry_run(request)).outcome == "new_series"
    await ranch.send(request)
    assert (await ranch.fetch_series(CALL)).strike == Decimal("231.25")
    assert [rfq.id for rfq in await ranch.fetch_rfqs()] == ["r"]
    assert (await ranch.fetch_expiries("LEG27"))[-1] == date(2027, 2, 5)
    assert Decimal(230) in (await ranch.fetch_listings("LE"))[0].strikes
    assert [each.future for each in await ranch.fetch_limits()] == ["LEG27"]
    assert [each.account for each in await ranch.fetch_accounts()] == ["ranch"]
    with pytest.raises(InputError, match="no product XX"):
        await ranch.fetch_listings("XX")


async def test_a_dry_run_gives_the_fills_that_the_limit_then_gets(venue):
    ranch = await venue.connect("ranch")
    await ranch.submit_rfq(id="r", series=CALL, quantity=25)
    for name, price in (("mm1", "2.5"), ("mm2", "2.55")):
        maker = await venue.connect(name)
        await maker.place_order(id="o", series=CALL, side="sell", quantity=20, price=price)
    take = commands.ExecuteRfq(id="r", side="buy", limit=3)
    preview = await ranch.dry_run(take)
    assert (preview.filled, preview.average_price, preview.premium) == (25, Decimal("2.52"), 25_200)

    await ranch.execute_rfq(id="r", side="buy", limit=3)
    await venue.advance(minutes=5)
    order = await ranch.fetch_order("r")
    assert (order.state, order.filled, order.average_price) == ("filled", 25, Decimal("2.52"))


@pytest.mark.parametrize("id", ["plain", "a/b?c#d", "..", "50%", "vaché"])
async def test_an_order_is_found_by_any_id(venue, id):
    ranch = await venue.connect("ranch")
    assert await ranch.fetch_order(id) is None
    await ranch.place_order(id=id, **BID)
    assert (await ranch.fetch_order(id)).state == "live"
    await ranch.cancel_order(id=id)
    assert (await ranch.fetch_order(id)).state == "cancelled"


async def test_each_side_of_a_quote_is_found(venue):
    ranch, maker = await venue.connect("ranch"), await venue.connect("mm1")
    await maker.place_quote(id="q", series=STANDARD, bid=1, bid_quantity=5, ask=2, ask_quantity=5)
    await ranch.place_order(id="x", **BID)
    states = [(await maker.fetch_order("q", side=side)).state for side in ("buy", "sell")]
    assert states == ["live", "filled"]


async def test_after_a_time_out_a_bot_learns_that_its_order_was_placed(venue):
    async with Proxy(venue.url) as proxy, Client(proxy.url, await venue.token("ranch")) as ranch:
        proxy.silence(up=False)
        ordering = asyncio.create_task(ranch.place_order(id="x", **BID))
        async with asyncio.timeout(30):
            await anext(e async for e in venue.official.events() if e.type == "order_accepted")
        with pytest.raises(TimeoutError):
            await asyncio.wait_for(ordering, 0.01)
        proxy.cut()
        assert (await ranch.fetch_order("x")).state == "live"


async def test_values_and_the_smile_follow_option_settlements(venue):
    ranch = await venue.connect("ranch")
    assert (await ranch.fetch_value(STANDARD)).volatility_source == "product"
    await venue.clearing.set_option_settlement(series=STANDARD, price=5, date="2027-01-11")
    value = await ranch.fetch_value(STANDARD.lower())
    assert value.volatility_source == "settlements"
    assert Decimal("4.8") < value.value < 5
    (point,) = (await ranch.fetch_smile("LEG27", date(2027, 2, 5))).points
    assert (point.strike, point.volatility) == (230, value.volatility)
    with pytest.raises(InputError, match="LEJ27 has no price"):
        await ranch.fetch_value("LEJ27-20270312-225-P-E")


async def test_a_statement_and_the_marks_are_exact_rows(venue):
    ranch, maker = await venue.connect("ranch"), await venue.connect("mm1")
    await maker.place_order(id="a", **BID | {"side": "sell"})
    await ranch.place_order(id="b", **BID)
    await venue.advance(hours=6)
    await venue.clearing.set_settlement(future="LEG27", price=231)
    await venue.clearing.set_option_settlement(series=STANDARD, price="2.5")
    await venue.advance(days=1)

    day = date(2027, 1, 12)
    (mark,) = await ranch.fetch_report("marks", date=day)
    assert (mark["series"], mark["date"], mark["price"]) == (STANDARD, day, Decimal("2.5"))
    (row,) = await ranch.fetch_report("statement", date=day)
    assert (row["account"], row["symbol"], row["profit"]) == ("ranch", STANDARD, Decimal(1000))
    (theirs,) = await venue.official.fetch_report("statement", date=day, account="mm1")
    assert theirs["profit"] == -1000
    (held,) = await ranch.fetch_valued_positions()
    assert (held.quantity, held.average_cost, held.mark) == (5, 2, Decimal("2.5"))


async def test_history_is_read_page_by_page(venue, monkeypatch):
    monkeypatch.setattr("flexengine.client.fetch_methods._EVENTS_IN_A_PAGE", 2)
    ranch = await venue.connect("ranch")
    await ranch.send_all([commands.PlaceOrder(id=id, **BID) for id in "abcde"])
    found = await ranch.fetch_events("order_accepted")
    assert [event.id for event in found] == list("abcde")
    later = await ranch.fetch_events("order_accepted", after=found[0].seq, limit=3)
    assert [event.id for event in later] == list("bcd")
