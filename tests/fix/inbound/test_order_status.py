"""Questions about orders."""

import pytest

from tests.fix.market import only, order, picks, reason, replace
from tests.support.desk import CALL
from tests.support.venues import PUT


async def test_status_is_given_of_live_and_ended_orders(maker):
    await maker.ask("NewOrderSingle", order("a"))
    assert picks(
        await maker.ask("OrderStatusRequest", "11=a|790=q"),
        "ExecType",
        "OrdStatus",
        "OrdStatusReqID",
    ) == [("I", "0", "q")]
    await maker.ask("OrderCancelRequest", "41=a|11=b")
    assert picks(await maker.ask("OrderStatusRequest", "11=b"), "ExecType", "OrdStatus") == [
        ("I", "4")
    ]
    assert picks(
        await maker.ask("OrderStatusRequest", "11=z"), "ExecType", "OrdStatus", "OrdRejReason"
    ) == [("I", "8", "5")]


async def test_mass_status_lists_the_accounts_own_live_orders_and_quotes(market, maker):
    await market.order("ranch", "theirs", "sell", 10, "3")
    [none] = await maker.ask("OrderMassStatusRequest", "584=m|585=7|1=ranch")
    assert none.pick(
        "ExecType", "OrderID", "MassStatusReqID", "TotNumReports", "LastRptRequested"
    ) == ("I", "NONE", "m", "0", "Y")
    await maker.ask("NewOrderSingle", order("a"))
    await maker.ask("OrderCancelReplaceRequest", replace("a", "b", 20))
    await maker.ask("Quote", f"117=q|55={PUT}|132=2|134=10")
    assert picks(
        await maker.ask("OrderMassStatusRequest", "584=n|585=7"),
        "ExecType",
        "ClOrdID",
        "LeavesQty",
        "MassStatusReqID",
        "TotNumReports",
        "LastRptRequested",
    ) == [
        ("I", "b", "20", "n", "2", "N"),
        ("I", "q", "10", "n", "2", "Y"),
    ]
    assert reason((await maker.ask("OrderMassStatusRequest", "584=o|585=3"))[0]) == "unsupported"


@pytest.mark.parametrize(
    ("name", "fields"), [("OrderStatusRequest", "11=a"), ("OrderMassStatusRequest", "584=a|585=7")]
)
async def test_a_question_over_the_rate_does_not_call_a_live_order_rejected(start, name, fields):
    market = await start(limits={"reads_per_second": 1})
    await market.open()
    maker = await market.client("maker")
    await maker.ask("NewOrderSingle", order("a"))
    maker.writer.write(b"".join(maker.frame(name, fields) for _ in range(20)))
    answers = await maker.unread()
    assert {answer["OrdStatus"] for answer in only("ExecutionReport", answers)} == {"0"}
    refusal = only("BusinessMessageReject", answers)[0]
    assert (refusal["BusinessRejectRefID"], reason(refusal)) == ("a", "rate_limited")


async def test_an_order_resent_over_the_rate_keeps_its_status(start):
    market = await start(limits={"commands_per_second": 1})
    maker = await market.client("maker")
    fields = order("a", series="LEG27-20270205-230-C-A")
    maker.writer.write(b"".join(maker.frame("NewOrderSingle", fields) for _ in range(20)))
    answers = await maker.unread()
    assert reason(answers[-1]) == "rate_limited"
    assert set(picks(answers, "OrdStatus", "LeavesQty")) == {("0", "10")}


@pytest.mark.parametrize("name", ["a", "b"])
async def test_a_cancelled_order_is_still_known_after_a_restart(market, maker, name):
    await maker.ask("NewOrderSingle", order("a"))
    await maker.ask("OrderCancelRequest", "41=a|11=b")
    await market.restart()
    await maker.log_on()
    [status] = await maker.ask("OrderStatusRequest", f"11={name}")
    status.shows(ExecType="I", OrdStatus="4", OrderID="1", ClOrdID="b")


async def test_an_order_that_ended_before_the_first_logon_is_read_from_the_journal(market):
    await market.order("ranch", "s", "sell", 10, "2.4")
    await market.order("maker", "a", "buy", 10, "2.5")
    await market.do("maker", "place_quote", id="q", series=CALL, bid=2, bid_quantity=10)
    maker = await market.client("maker")
    maker.send("OrderStatusRequest", "11=a")
    maker.send("OrderCancelRequest", "41=a|11=b")
    maker.send("NewOrderSingle", "97=Y|" + order("a"))
    maker.send("OrderStatusRequest", "11=q")
    status, too_late, repeated, of_quote = await maker.unread()
    status.shows(ExecType="I", OrdStatus="2", CumQty="10", AvgPx="2.4")
    too_late.shows(MsgType="9", OrdStatus="2", CxlRejReason="0")
    repeated.shows(ExecType="I", OrdStatus="2")
    assert reason(of_quote) == "unknown_order"


async def test_a_question_about_another_account_is_not_answered_with_ones_own_orders(maker):
    await maker.ask("NewOrderSingle", order("a"))
    [one] = await maker.ask("OrderStatusRequest", "11=a|1=ranch")
    [many] = await maker.ask("OrderMassStatusRequest", "584=m|585=7|1=ranch")
    assert one["OrderID"] == many["OrderID"] == "NONE"


@pytest.mark.parametrize(
    ("fields", "found"),
    [
        (f"585=1|55={PUT}", ["put"]),
        ("585=7|54=1", ["call"]),
        ("585=7|201=0", ["put"]),
        ("585=2|311=LEG27", ["call", "put"]),
        ("585=6|336=HE", [None]),
    ],
)
async def test_mass_status_lists_only_what_was_asked_for(maker, fields, found):
    await maker.ask("NewOrderSingle", order("call"))
    await maker.ask("NewOrderSingle", order("put", side=2, series=PUT))
    reports = await maker.ask("OrderMassStatusRequest", f"584=m|{fields}")
    assert [report.get("ClOrdID") for report in reports] == found
