"""Reports of fills, busts and the end of an order."""

from datetime import UTC, datetime
from decimal import Decimal, localcontext

import pytest

from flexengine.core.events import OrderAccepted, Trade
from flexengine.fix.outbound.fills import series_fill
from flexengine.fix.outbound.order_cache import OrderCache, add_to_totals
from flexengine.fix.outbound.order_fields import order_fields
from tests.fix.market import order, picks, replace
from tests.support.desk import CALL
from tests.support.numbers import AWKWARD_CONTEXT

STATE = ("ExecType", "OrdStatus", "ClOrdID", "OrderQty", "CumQty", "LeavesQty", "AvgPx")


async def test_an_order_is_accepted_and_then_filled_in_parts(market, maker):
    [new] = await maker.ask("NewOrderSingle", order("a", quantity=40, price="2.60"))
    assert new.pick(*STATE) == ("0", "0", "a", "40", "0", "40", "0")
    assert new.pick("Symbol", "Side", "Price", "Account", "TransactTime") == (
        CALL,
        "1",
        "2.6",
        "maker",
        "20270112-15:05:00.000",
    )
    await market.order("ranch", "s", "sell", 10, "2.5")
    await market.order("ranch", "t", "sell", 30, "2.7")
    reports = await maker.ask("OrderCancelReplaceRequest", replace("a", "b", 40, "2.7"))
    assert picks(reports, *STATE, "LastQty", "LastPx", "GrossTradeAmt") == [
        ("F", "1", "a", "40", "10", "30", "2.6", "10", "2.6", "10400.00"),
        ("5", "1", "b", "40", "10", "30", "2.6", None, None, None),
        ("F", "2", "b", "40", "40", "0", "2.675", "30", "2.7", "32400.00"),
    ]
    assert {report["OrderID"] for report in reports} == {new["OrderID"]}
    assert len({report["ExecID"] for report in [new, *reports]}) == 4


async def test_orders_from_before_the_first_logon_or_another_gateway_are_known(market):
    await market.order("maker", "early", "buy", 30, "2.5")
    await market.order("ranch", "s", "sell", 10, "2.5")
    maker = await market.client("maker")
    await market.order("maker", "late", "buy", 10, "2")
    assert picks(await maker.ask("OrderCancelRequest", "41=early|11=x"), *STATE) == [
        ("0", "0", "late", "10", "0", "10", "0"),
        ("4", "4", "x", "30", "10", "0", "2.5"),
    ]


async def test_the_close_ends_orders_and_the_next_day_their_names_are_free(market, maker):
    await maker.ask("NewOrderSingle", order("a", quantity=20))
    await market.order("ranch", "s", "sell", 10, "2.5")
    await market.wait(hours=24)
    reports = [message for message in await maker.unread() if message["MsgType"] == "8"]
    assert reports[-1].pick("ExecType", "OrdStatus", "CumQty", "Text") == (
        "3",
        "3",
        "10",
        "session_closed",
    )
    assert picks(await maker.ask("OrderStatusRequest", "11=a"), "OrdStatus") == [("8",)]
    await market.open()
    assert (await maker.ask("NewOrderSingle", order("a")))[-1].pick("ExecType", "CumQty") == (
        "0",
        "0",
    )


async def test_a_bust_takes_the_fill_back(market, maker):
    await market.order("ranch", "s", "sell", 10, "2.5")
    _, fill = await maker.ask("NewOrderSingle", order("a", quantity=30))
    await market.do("official", "bust_trade", trade=1)
    [bust] = await maker.unread()
    assert bust.pick(*STATE, "ExecRefID") == ("H", "0", "a", "20", "0", "20", "0", fill["ExecID"])


async def half_filled(market, maker):
    """The maker's order `a` is for 20, and trade 1 has filled 10 of it."""
    await market.order("ranch", "s", "sell", 10, "2.5")
    await maker.ask("NewOrderSingle", order("a", quantity=20))


@pytest.mark.parametrize("restart", [False, True])
async def test_after_a_bust_a_replace_counts_from_the_restated_quantity(market, maker, restart):
    await half_filled(market, maker)
    await market.do("official", "bust_trade", trade=1)
    [bust] = await maker.unread()
    bust.shows(OrderQty="10", CumQty="0", LeavesQty="10")
    if restart:
        await market.restart()
        await maker.log_on()
    [repriced] = await maker.ask("OrderCancelReplaceRequest", replace("a", "b", 10, "2.6"))
    repriced.shows(ExecType="5", OrderQty="10", LeavesQty="10")
    assert await market.orders() == [("maker", "a", 10)]
    await market.order("ranch", "t", "sell", 10, "2.5")
    [fill] = await maker.unread()
    fill.shows(OrdStatus="2", OrderQty="10", CumQty="10", AvgPx="2.6")


async def test_an_amendment_by_another_gateway_after_a_bust_adds_up(market, maker):
    await half_filled(market, maker)
    await market.do("official", "bust_trade", trade=1)
    await market.do("maker", "amend_order", id="a", quantity=40)
    (await maker.unread())[-1].shows(ExecType="5", OrderQty="30", CumQty="0", LeavesQty="30")


async def test_a_bust_on_a_side_of_a_quote_adds_up(market, maker):
    await maker.ask("Quote", f"117=q|55={CALL}|132=2.5|134=30")
    await market.order("ranch", "s", "sell", 10, "2.5")
    await market.do("official", "bust_trade", trade=1)
    (await maker.unread())[-1].shows(ExecType="H", OrderQty="20", CumQty="0", LeavesQty="20")


async def test_a_bust_from_before_the_first_logon_adds_up(market):
    await market.order("maker", "a", "buy", 30, "2.5")
    await market.order("ranch", "s", "sell", 10, "2.5")
    await market.do("official", "bust_trade", trade=1)
    maker = await market.client("maker")
    [status] = await maker.ask("OrderStatusRequest", "11=a")
    status.shows(OrderQty="20", CumQty="0", LeavesQty="20")


async def test_a_party_hears_of_a_bust_of_an_order_that_filled_before_its_first_logon(market):
    await market.order("maker", "a", "buy", 10, "2.5")
    await market.order("ranch", "s", "sell", 10, "2.5")
    maker = await market.client("maker")
    await market.do("official", "bust_trade", trade=1)
    [bust] = await maker.unread()
    bust.shows(MsgType="AE", ExecType="H", ClOrdID="a", CopyMsgIndicator=None)


@pytest.mark.parametrize("quantity", [10, 5])
async def test_a_replace_down_to_what_has_filled_leaves_a_filled_order(market, maker, quantity):
    await half_filled(market, maker)
    [report] = await maker.ask("OrderCancelReplaceRequest", replace("a", "b", quantity))
    assert report.pick(*STATE) == ("5", "2", "b", "10", "10", "0", "2.5")
    assert await market.orders() == []


def test_the_average_price_does_not_depend_on_the_programs_decimal_context():
    now, limit = datetime(2027, 1, 12, tzinfo=UTC), Decimal("12.55")
    cache = OrderCache([])
    state = cache.open(OrderAccepted(1, now, "a", "id", 1, CALL, "buy", limit, 1011, "day", False))
    with localcontext(AWKWARD_CONTEXT):
        for quantity, price in [(1001, Decimal("12.525")), (10, limit)]:
            trade = Trade(2, now, 1, CALL, price, quantity, Decimal(0), "book")
            add_to_totals(state, [series_fill(trade)])
        assert str(order_fields(state)["AvgPx"]) == "12.52524728"
