"""Asking for a quote, and executing the request."""

from tests.fix.market import TWO_SIDED, order, picks, reason, rfq
from tests.support.desk import CALL
from tests.support.venues import PUT


async def test_an_rfq_from_request_to_fill(start):
    market = await start()
    ranch, maker = await market.client("ranch"), await market.client("maker")
    accepted, interval, placed = await ranch.ask("QuoteRequest", rfq("r1", "54=1|38=20|44=2.6"))
    assert accepted.pick("MsgType", "QuoteReqID", "QuoteID", "QuoteStatus") == (
        "AI",
        "r1",
        "1",
        "0",
    )
    assert (
        interval.pick("MsgType", "SecurityTradingStatus"),
        placed.pick("ExecType", "ClOrdID"),
    ) == (("f", "21"), ("0", "r1"))

    request, started = await maker.unread()
    assert request.pick(
        "MsgType", "QuoteReqID", "Symbol", "Side", "OrderQty", "Price", "Account"
    ) == ("R", "1", CALL, "1", "20", None, None)
    assert request.pick("CFICode", "MaturityDate", "StrikePrice", "UnderlyingSymbol") == (
        "OCEFPX",
        "20270120",
        "231.25",
        "LEG27",
    )
    assert request["ExpireTime"] == "20270112-15:05:00.000"
    assert started.pick("Symbol", "SecurityTradingStatus", "Text") == (
        CALL,
        "21",
        f"interval_started: ends at {request['ExpireTime']}",
    )
    [taken] = await maker.ask("Quote", f"131=1|117=q|55={CALL}|{TWO_SIDED}")
    assert taken.pick("MsgType", "QuoteReqID", "QuoteID", "QuoteStatus") == ("AI", "1", "q", "0")

    await market.wait(minutes=5)
    for client, name, side in [(ranch, "r1", "1"), (maker, "q", "2")]:
        ended, fill = [message for message in await client.unread() if message["MsgType"] != "h"]
        assert ended.pick("MsgType", "SecurityTradingStatus", "Text") == (
            "f",
            "17",
            "interval_ended",
        )
        assert fill.pick("ExecType", "OrdStatus", "ClOrdID", "Side", "LastQty", "LastPx") == (
            "F",
            "2",
            name,
            side,
            "20",
            "2.6",
        )


async def test_a_queued_rfq_is_private_until_accepted_and_its_rejection_is_told(start):
    market = await start(acceptance="official")
    ranch, maker = await market.client("ranch"), await market.client("maker")
    assert picks(await ranch.ask("QuoteRequest", rfq("a")), "QuoteReqID", "QuoteStatus") == [
        ("a", "10")
    ]
    await ranch.ask("QuoteRequest", rfq("b"))
    assert await maker.unread() == []
    await market.do("official", "reject_rfq", account="ranch", id="a", note="too wide")
    await market.do("official", "accept_rfq", account="ranch", id="b")
    assert picks(await ranch.unread(), "MsgType", "QuoteReqID", "Text")[:2] == [
        ("AG", "a", "rejected: too wide"),
        ("AI", "b", "rfq_accepted"),
    ]
    assert picks(await maker.unread(), "MsgType", "QuoteReqID", "Side") == [
        ("R", "2", None),
        ("f", None, None),
    ]


async def test_an_rfq_is_withdrawn_and_a_responder_may_pass(start):
    market = await start()
    ranch, maker = await market.client("ranch"), await market.client("maker")
    await ranch.ask("QuoteRequest", rfq("1"))
    await maker.unread()
    assert await maker.ask("QuoteRequestReject", f"131=1|658=10|146=1|55={CALL}") == []
    assert picks(await ranch.ask("QuoteRequest", rfq("1")), "MsgType", "QuoteReqID", "Text") == [
        ("AI", "1", "repeated")
    ]
    assert picks(
        await ranch.ask("QuoteCancel", "117=1|298=100"), "MsgType", "QuoteReqID", "QuoteStatus"
    ) == [("AI", "1", "1")]
    assert picks(await maker.unread(), "MsgType", "QuoteReqID", "Text") == [
        ("AG", "1", "rfq_cancelled")
    ]


async def test_an_order_carries_the_priority_of_the_rfq_that_it_names(start):
    ranch = await (await start()).client("ranch")
    await ranch.ask("QuoteRequest", rfq("r"))
    assert (
        reason((await ranch.ask("NewOrderSingle", order("a", quantity=30, more="131=r")))[0])
        == "exceeds_rfq"
    )
    assert picks(
        await ranch.ask("NewOrderSingle", order("a", quantity=20, more="131=r")), "ExecType"
    ) == [("0",)]


async def test_a_logon_brings_the_rfqs_that_can_still_be_answered(market):
    later = "LEG27-20270121-231.25-C-E"
    await market.do("ranch", "submit_rfq", id="r", series=later, quantity=15)
    maker = await market.client("maker")
    assert picks(
        await maker.unread(), "MsgType", "PossResend", "Symbol", "OrderQty", "Account"
    ) == [("R", "Y", later, "15", None)]


async def test_refused_rfqs(maker):
    cases = [
        (rfq("r", "38=5"), "99", "below_minimum"),
        (rfq("r", "54=1"), "99", "invalid"),
        (rfq("r", "38=20|44=2.5"), "99", "invalid"),
        (rfq("r", "54=1|38=20|44=2.51"), "5", "invalid_price"),
        (rfq("r", series="LEG27-20270120-231.3-C-E"), "1", "invalid_strike"),
        (f"131=r|146=2|55={CALL}|38=10|55={PUT}|38=10", "99", "unsupported"),
        ("131=r|146=0", "99", "unsupported"),
    ]
    for fields, *expected in cases:
        [refusal] = await maker.ask("QuoteRequest", fields)
        assert [
            refusal["MsgType"],
            refusal["QuoteReqID"],
            refusal["QuoteRequestRejectReason"],
            reason(refusal),
        ] == ["AG", "r", *expected]
