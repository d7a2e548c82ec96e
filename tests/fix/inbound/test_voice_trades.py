"""Trade capture reports, drop copy, and who learns what."""

import time

from tests.fix.market import picks, reason
from tests.fix.peer import stamp
from tests.support.desk import CALL


def report(name, sides, quantity=10, at="NOW", more=""):
    return f"571={name}|{more}570=N|55={CALL}|32={quantity}|31=2.5|75=20270112|60={at}|{sides}"


BUYS_FROM_RANCH = "552=1|54=1|37=x|453=1|448=ranch|447=D|452=17"
SELLS_TO_MAKER = "552=2|54=2|37=x|54=1|37=y|1=maker"


async def test_two_reports_that_agree_make_a_trade(market, maker):
    ranch, house = await market.client("ranch"), await market.client("house")
    assert picks(
        await maker.ask("TradeCaptureReport", report("m", BUYS_FROM_RANCH)),
        "MsgType",
        "TradeReportID",
        "TrdRptStatus",
    ) == [("AR", "m", "0")]
    taken, sold = await ranch.ask("TradeCaptureReport", report("r", SELLS_TO_MAKER))
    [bought], [copy] = await maker.unread(), await house.unread()
    assert taken.pick("MsgType", "TrdRptStatus") == ("AR", "0")
    assert picks(
        [sold, bought, copy],
        "MsgType",
        "TrdMatchID",
        "LastQty",
        "LastPx",
        "NoSides",
        "Side",
        "ClOrdID",
        "Account",
        "CopyMsgIndicator",
    ) == [
        ("AE", "1", "10", "2.5", "1", "2", "r", "ranch", None),
        ("AE", "1", "10", "2.5", "1", "1", "m", "maker", None),
        ("AE", "1", "10", "2.5", "1", "1", "m", "maker", "Y"),
    ]


async def test_a_late_report_is_flagged_and_an_unmatched_one_lapses(market, maker):
    await market.wait(minutes=10)
    await maker.unread()
    _, late = await maker.ask(
        "TradeCaptureReport", report("m", BUYS_FROM_RANCH, at="20270112-15:06:00")
    )
    assert late.pick("MsgType", "TradeReportID", "TrdRptStatus", "Text") == (
        "AR",
        "m",
        "0",
        "report_flagged: late",
    )
    await market.wait(hours=5)
    lapsed = [message for message in await maker.unread() if message["MsgType"] == "AR"]
    assert picks(lapsed, "TrdRptStatus", "Text") == [("1", "report_flagged: unmatched")]


async def test_a_report_that_is_resent_was_still_made_at_once(maker):
    first = stamp(time.time() - 600)
    again = f"43=Y|122={first}|" + report("m", BUYS_FROM_RANCH, at=first)
    assert picks(await maker.ask("TradeCaptureReport", again), "TrdRptStatus", "Text") == [
        ("0", None)
    ]


async def test_an_acknowledgement_of_a_trade_needs_no_answer(maker):
    assert await maker.ask("TradeCaptureReportAck", f"571=T1|150=F|55={CALL}|939=0") == []


async def test_refused_reports(maker):
    for fields, expected in [
        (report("m", "552=1|54=1|37=x"), "invalid"),
        (report("m", "552=2|54=1|1=maker|54=1|1=ranch"), "invalid"),
        (report("m", "552=2|54=1|54=2"), "self_match"),
        (report("m", "552=2|54=1|1=ranch|54=2|1=feedlot"), "not_permitted"),
        (report("m", BUYS_FROM_RANCH, more="856=6|880=1|"), "not_permitted"),
        (report("m", BUYS_FROM_RANCH, more="487=2|"), "unsupported"),
        (report("m", BUYS_FROM_RANCH, at=stamp(time.time() + 10**9)), "invalid_date"),
    ]:
        [refusal] = await maker.ask("TradeCaptureReport", fields)
        assert (refusal.pick("MsgType", "TrdRptStatus"), reason(refusal)) == (("AR", "1"), expected)


async def test_an_official_records_a_trade_and_busts_it(market, maker):
    official = await market.client("official")
    sides = "552=2|54=1|1=maker|54=2|1=ranch"
    _, copy = await official.ask("TradeCaptureReport", report("o", sides))
    assert (copy.all("Side"), copy.all("Account")) == (["1", "2"], ["maker", "ranch"])
    await official.ask(
        "TradeCaptureReport", report("b", sides, more=f"856=6|880={copy['TrdMatchID']}|")
    )
    trade, bust = await maker.unread()
    assert bust.pick("ExecType", "TradeReportTransType", "TradeReportRefID", "Account") == (
        "H",
        "1",
        trade["TradeReportID"],
        "maker",
    )
    assert await market.venue.read(lambda view: view.positions()) == []


async def test_an_unmatched_report_is_withdrawn_and_then_matches_nothing(market, maker):
    await maker.ask("TradeCaptureReport", report("m", BUYS_FROM_RANCH))
    withdrawal = report("w", BUYS_FROM_RANCH, more="487=1|572=m|")
    [answer] = await maker.ask("TradeCaptureReport", withdrawal)
    answer.shows(TradeReportID="w", ExecType="4", TrdRptStatus="0")
    [again] = await maker.ask("TradeCaptureReport", withdrawal)
    assert (again["TrdRptStatus"], reason(again)) == ("1", "unknown_report")
    await (await market.client("ranch")).ask("TradeCaptureReport", report("r", SELLS_TO_MAKER))
    assert await market.venue.read(lambda view: view.trades()) == []


async def test_a_withdrawal_by_another_gateway_is_told(market, maker):
    await maker.ask("TradeCaptureReport", report("m", BUYS_FROM_RANCH))
    await market.do("maker", "cancel_report", id="m")
    [told] = await maker.unread()
    told.shows(TradeReportID="m", ExecType="4", Text="report_cancelled")
