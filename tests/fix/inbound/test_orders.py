"""Orders over a real socket."""

from datetime import timedelta

import pytest

from tests.fix.market import order, picks, reason, replace
from tests.support.desk import CALL
from tests.support.venues import PUT


async def test_requests_sent_together_follow_the_chain_of_names(market, maker):
    requests = [
        ("D", order("a")),
        ("G", replace("a", "b", 20)),
        ("G", replace("b", "c", 30)),
        ("F", "41=c|11=d"),
        ("F", "41=d|11=e"),
    ]
    maker.writer.write(b"".join(maker.frame(*request) for request in requests))
    assert picks(
        await maker.unread(),
        "MsgType",
        "ExecType",
        "OrdStatus",
        "ClOrdID",
        "OrigClOrdID",
        "CxlRejReason",
    ) == [
        ("8", "0", "0", "a", None, None),
        ("8", "5", "0", "b", "a", None),
        ("8", "5", "0", "c", "b", None),
        ("8", "4", "4", "d", "c", None),
        ("9", None, "4", "e", "d", "0"),
    ]
    assert await market.orders() == []


@pytest.mark.parametrize(("code", "filled"), [("3", "10"), ("4", "0")])
async def test_what_an_immediate_order_cannot_fill_is_cancelled(market, maker, code, filled):
    await market.order("ranch", "s", "sell", 10, "2.5")
    reports = await maker.ask("NewOrderSingle", order("a", quantity=30, more=f"59={code}"))
    assert reports[-1].pick("ExecType", "CumQty", "LeavesQty", "TimeInForce", "Text") == (
        "4",
        filled,
        "0",
        code,
        "unfilled",
    )


async def test_refusals_give_the_reason_and_change_nothing(market, maker):
    await market.order("ranch", "s", "sell", 10, "3")
    cases = [
        (order("a", quantity=5), "13", "below_minimum"),
        (order("a", price="2.51"), "99", "invalid_price"),
        (order("a", quantity="10.5"), "99", "invalid"),
        (order("a", quantity=-10), "99", "invalid"),
        (order("a" * 65), "99", "invalid"),
        (order("a", price=3, more="18=6"), "99", "would_trade"),
        (order("a", more="1=ranch"), "99", "not_permitted"),
        (order("a", series="INTC"), "1", "invalid_series"),
        (order("a", series="ZZG27-20270120-230-C-E"), "1", "unknown_underlying"),
        (order("a", series="LEG27-20270121-231.25-C-E"), "2", "series_not_open"),
        (order("a", side=5), "11", "unsupported"),
        (order("a", more="59=1"), "11", "unsupported"),
        (order("a", more="111=10"), "11", "unsupported"),
        (order("a", more="388=0|389=0.1"), "11", "unsupported"),
        (order("a", more="211=0.1"), "11", "unsupported"),
        (order("a", more="423=1"), "11", "unsupported"),
        (order("a", more="15=EUR"), "11", "unsupported"),
        (order("a", more="18=G"), "11", "unsupported"),
        (order("a").replace("40=2", "40=1"), "11", "unsupported"),
        (order("a").replace("44=2.5|", ""), "99", "invalid"),
    ]
    reports = [(await maker.ask("NewOrderSingle", fields))[0] for fields, *_ in cases]
    assert [(r["OrdRejReason"], reason(r)) for r in reports] == [tuple(case[1:]) for case in cases]
    assert set(picks(reports, "ExecType", "OrdStatus", "OrderID")) == {("8", "8", "NONE")}
    assert len({report["ExecID"] for report in reports}) == len(cases)
    assert reports[0]["Text"].endswith("(rule 101A31.B)")
    assert "Price (44) is required" in reports[-1]["Text"]
    assert await market.orders() == [("ranch", "s", 10)]


@pytest.mark.parametrize("quantity", ["10.0", "010", "10."])
async def test_a_quantity_may_be_written_as_any_fix_number(maker, quantity):
    assert picks(
        await maker.ask("NewOrderSingle", order("a", quantity=quantity)), "ExecType", "OrderQty"
    ) == [("0", "10")]


async def test_the_fields_that_engines_add_by_habit_change_nothing(maker):
    habits = "1=maker|21=1|15=USD|423=2|167=OPT|207=XCME|100=XCME|77=O|528=P|581=3|854=1|58=hi"
    assert picks(await maker.ask("NewOrderSingle", order("a", more=habits)), "ExecType") == [("0",)]


async def test_a_message_that_the_venue_does_not_take_is_refused_and_the_session_goes_on(maker):
    assert picks(
        await maker.ask("AN", "710=p"), "MsgType", "RefMsgType", "BusinessRejectReason"
    ) == [("j", "AN", "3")]


async def test_a_cancel_that_a_timer_has_just_beaten_is_too_late(market, maker):
    await maker.ask("NewOrderSingle", order("a"))
    market.venue.clock.set(market.venue.now() + timedelta(hours=6))
    answers = [
        each
        for each in await maker.ask("OrderCancelRequest", "41=a|11=b")
        if each["MsgType"] in ("8", "9")
    ]
    assert picks(answers, "MsgType", "OrdStatus", "CxlRejReason") == [
        ("8", "3", None),
        ("9", "3", "0"),
    ]


async def test_an_order_sent_again_gets_its_status_and_a_different_one_is_refused(market, maker):
    await maker.ask("NewOrderSingle", order("a"))
    assert picks(
        await maker.ask("NewOrderSingle", "97=Y|" + order("a")), "ExecType", "OrdStatus"
    ) == [("I", "0")]
    [refusal] = await maker.ask("NewOrderSingle", order("a", quantity=20))
    assert refusal.pick("ExecType", "OrdStatus", "OrdRejReason", "OrderQty") == (
        "8",
        "0",
        "6",
        "10",
    )
    await maker.ask("OrderCancelReplaceRequest", replace("a", "b", 20))
    assert picks(await maker.ask("NewOrderSingle", order("b")), "ExecType", "OrdRejReason") == [
        ("8", "6")
    ]
    assert await market.orders() == [("maker", "a", 20)]


async def test_a_replace_sent_again_is_not_applied_again(market, maker):
    await maker.ask("NewOrderSingle", order("a"))
    await maker.ask("OrderCancelReplaceRequest", replace("a", "b", 20))
    await maker.ask("OrderCancelReplaceRequest", replace("b", "c", 30))
    for old, new in ("ab", "bc"):
        again = await maker.ask("OrderCancelReplaceRequest", "97=Y|" + replace(old, new, 20))
        assert picks(again, "ExecType", "ClOrdID", "OrderQty") == [("I", "c", "30")]


async def test_a_refused_change_leaves_the_order_and_its_name(market, maker):
    await maker.ask("NewOrderSingle", order("a"))
    await maker.ask("NewOrderSingle", order("other"))
    cases = [
        ("G", replace("a", "b", 5), "2", "99", "below_minimum"),
        ("G", replace("a", "other", 20), "2", "6", "duplicate_id"),
        ("G", replace("a", "b").replace("54=1", "54=2"), "2", "99", "unsupported"),
        ("G", replace("a", "b").replace(CALL, PUT), "2", "99", "unsupported"),
        ("G", replace("a", "b", more="18=6"), "2", "99", "unsupported"),
        ("F", "41=b|11=c", "1", "1", "unknown_order"),
    ]
    for code, fields, *expected in cases:
        [refusal] = await maker.ask(code, fields)
        assert [
            refusal["MsgType"],
            refusal["CxlRejResponseTo"],
            refusal["CxlRejReason"],
            reason(refusal),
        ] == ["9", *expected]
    assert picks(
        await maker.ask("OrderCancelRequest", "41=a|11=b"), "ExecType", "ClOrdID", "OrigClOrdID"
    ) == [("4", "b", "a")]


async def test_an_order_stays_post_only_through_a_replace(market, maker):
    await market.order("ranch", "s", "sell", 10, "3")
    await maker.ask("NewOrderSingle", order("a", more="18=6"))
    assert picks(
        await maker.ask("OrderCancelReplaceRequest", replace("a", "b", more="18=6")), "ExecType"
    ) == [("5",)]
    assert (
        reason((await maker.ask("OrderCancelReplaceRequest", replace("b", "c", price=3)))[0])
        == "would_trade"
    )


async def test_an_official_acts_for_an_account(market, maker):
    official = await market.client("official")
    [copy] = await official.ask("NewOrderSingle", order("a", more="1=maker"))
    assert copy.pick("ExecType", "Account", "CopyMsgIndicator") == ("0", "maker", "Y")
    await official.ask("OrderCancelRequest", "41=a|11=b|1=maker")
    assert picks(await maker.unread(), "ExecType", "CopyMsgIndicator") == [("0", None), ("4", None)]


@pytest.mark.parametrize("fields", [f"55={PUT}", "54=2", "37=99"])
async def test_a_cancel_that_describes_another_order_is_refused(market, maker, fields):
    await maker.ask("NewOrderSingle", order("a"))
    [refusal] = await maker.ask("OrderCancelRequest", f"41=a|11=b|{fields}")
    refusal.shows(MsgType="9", OrdStatus="0")
    [cancelled] = await maker.ask("OrderCancelRequest", "41=a|11=b|55=NA|37=NONE|54=7")
    cancelled.shows(ExecType="4")
