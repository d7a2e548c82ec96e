"""An RFQ's private limit: in the QuoteRequest, or later in a QuoteResponse."""

import random

import pytest

from tests.fix.market import only, picks, reason, rfq
from tests.support.desk import CALL
from tests.support.venues import PUT, MemoryJournal


@pytest.fixture
async def market(start):
    """With no series open yet, so that an RFQ starts an interval."""
    return await start()


@pytest.fixture
async def ranch(market):
    return await market.client("ranch")


async def offer_20_at_445_and_30_at_450(market):
    await market.order("maker", "cheap", "sell", 20, "4.45")
    await market.order("feedlot", "dear", "sell", 30, "4.50")


async def reports_at_the_signal(market, client):
    await market.wait(minutes=5)
    reports = only("ExecutionReport", await client.unread())
    return picks(reports, "ExecType", "LastQty", "LastPx", "CumQty", "LeavesQty")


async def test_a_limit_trades_at_the_prices_that_responders_showed(market, ranch):
    accepted, *rest = await ranch.ask("QuoteRequest", rfq("r", "54=1|38=70|9775=5.5"))
    accepted.shows(QuoteReqID="r", QuoteID="1", QuoteStatus="0", Price=None)
    [limit] = only("QuoteStatusReport", rest)
    limit.shows(QuoteReqID="r", Side="1", Price="5.5", Text="rfq_limit_set")
    await offer_20_at_445_and_30_at_450(market)
    assert await reports_at_the_signal(market, ranch) == [
        ("0", None, None, "0", "70"),
        ("F", "20", "4.45", "20", "50"),
        ("F", "30", "4.5", "50", "20"),
        ("4", None, None, "50", "0"),
    ]
    [status] = await ranch.ask("OrderStatusRequest", "11=r")
    status.shows(OrdStatus="4", TimeInForce="3", AvgPx="4.48")


@pytest.mark.parametrize(("quantity", "last"), [(70, ("4", "0")), (50, ("F", "50"))])
async def test_all_or_none(market, ranch, quantity, last):
    await ranch.ask("QuoteRequest", rfq("r", f"54=1|38={quantity}|18=G|9775=5.5"))
    await offer_20_at_445_and_30_at_450(market)
    exec_type, _, _, filled, _ = (await reports_at_the_signal(market, ranch))[-1]
    assert (exec_type, filled) == last


@pytest.mark.parametrize(
    "fields",
    [
        "117=1|54=1|44=4.45",
        "131=r|54=1|38=50|40=2|44=4.45",
        f"11=r|55={CALL}|54=1|133=4.45|135=50",
    ],
)
async def test_a_quote_response_sets_the_limit_after_a_look_at_the_offers(market, ranch, fields):
    await ranch.ask("QuoteRequest", rfq("r", "38=50"))
    await offer_20_at_445_and_30_at_450(market)
    [answer] = await ranch.ask("QuoteResponse", f"693=lift|694=1|{fields}")
    answer.shows(QuoteRespID="lift", QuoteReqID="r", QuoteID="1", QuoteStatus="0", Price="4.45")
    assert (await reports_at_the_signal(market, ranch))[1] == ("F", "20", "4.45", "20", "30")


async def test_in_an_open_series_a_quote_response_trades_at_once_and_only_once(market, ranch):
    await ranch.ask("QuoteRequest", rfq("r", "54=1|38=50"))
    await market.wait(minutes=5)
    await offer_20_at_445_and_30_at_450(market)
    await ranch.unread()
    answers = await ranch.ask("QuoteResponse", "50=desk|693=a|694=1|117=1|44=5|18=G")
    assert picks(answers, "MsgType", "OrdStatus", "TimeInForce", "TargetSubID") == [
        ("AI", None, None, "desk"),
        ("8", "0", "4", "desk"),
        ("8", "1", "4", "desk"),
        ("8", "2", "4", "desk"),
    ]
    [again] = await ranch.ask("QuoteResponse", "693=b|694=1|117=1|44=5")
    assert (again["QuoteStatus"], reason(again)) == ("5", "exceeds_rfq")


async def test_a_quote_response_that_does_not_fit_its_rfq_sets_no_limit(market, ranch):
    await market.do("feedlot", "submit_rfq", id="theirs", series=CALL, quantity=50)
    await ranch.ask("QuoteRequest", rfq("r", "54=1|38=50"))
    for fields, expected in [
        ("694=1|44=5", "invalid"),
        ("694=1|117=1|44=5", "unknown_rfq"),
        ("694=1|117=1|1=feedlot|44=5", "unknown_rfq"),
        ("694=1|117=2|131=other|44=5", "unknown_rfq"),
        (f"694=1|117=2|55={PUT}|44=5", "unknown_rfq"),
        ("694=1|117=2", "invalid"),
        ("694=1|117=2|38=20|44=5", "unsupported"),
        ("694=1|117=2|40=1", "unsupported"),
        ("694=1|117=2|54=2|44=5", "exceeds_rfq"),
        ("694=1|117=2|44=5.01", "invalid_price"),
        ("694=2|117=2|44=5", "unsupported"),
    ]:
        [refusal] = await ranch.ask("QuoteResponse", f"693=x|{fields}")
        assert (refusal["QuoteStatus"], reason(refusal)) == ("5", expected), fields
    assert [each.limit for each in await market.venue.read(lambda view: view.rfqs())] == [None] * 2


@pytest.mark.parametrize("fields", ["9775=5", "54=1|44=5|9775=5", "54=1|18=G"])
async def test_a_limit_needs_a_side_and_no_price_and_all_or_none_needs_a_limit(ranch, fields):
    [refusal] = await ranch.ask("QuoteRequest", rfq("r", f"38=20|{fields}"))
    assert (refusal["MsgType"], reason(refusal)) == ("AG", "invalid")


async def test_a_requester_may_pass(ranch):
    await ranch.ask("QuoteRequest", rfq("r", "54=1|38=20|9775=5"))
    [answer] = await ranch.ask("QuoteResponse", "693=no|694=6|117=1")
    answer.shows(QuoteRespID="no", QuoteReqID="r", QuoteStatus="1")


async def test_an_official_sets_a_limit_for_a_customer(market, ranch):
    official = await market.client("official")
    await ranch.ask("QuoteRequest", rfq("r", "54=1|38=20"))
    answers = await official.ask("QuoteResponse", "693=a|694=1|1=ranch|131=r|44=5")
    answers[-1].shows(QuoteRespID="a", QuoteStatus="0")
    [told] = await ranch.unread()
    told.shows(Price="5", Text="rfq_limit_set")


@pytest.mark.parametrize("fields", ["530=7", f"530=1|55={CALL}", "530=2|311=LEG27"])
async def test_a_mass_cancel_takes_a_waiting_limit(market, ranch, fields):
    await ranch.ask("QuoteRequest", rfq("r", "54=1|38=20|9775=5"))
    await offer_20_at_445_and_30_at_450(market)
    await ranch.ask("OrderMassCancelRequest", f"11=m|{fields}")
    assert await reports_at_the_signal(market, ranch) == []


async def what_others_hear(start, seed, with_limits):
    """A seeded interval, as a responder and its clearing member see it before the signal."""
    draw, market = random.Random(seed), await start(place=MemoryJournal())
    ranch, maker, house = [await market.client(name) for name in ("ranch", "maker", "house")]
    for client in (maker, house):
        await client.ask("MarketDataRequest", "262=m|263=1|264=0")
    await ranch.ask("QuoteRequest", rfq("r", "54=1|38=40" + ("|9775=3" if with_limits else "")))
    for turn in range(8):
        price, flags = draw.choice(["2.4", "2.5", "2.6"]), draw.choice(["", "|18=G"])
        if draw.random() < 0.5 and with_limits:
            [answer] = await ranch.ask("QuoteResponse", f"693=x|694=1|117=1|44={price}{flags}")
            answer.shows(QuoteStatus="0")
        await maker.ask("NewOrderSingle", f"11={turn}|55={CALL}|54=2|38=10|40=2|44={price}|60=NOW")
        await market.order("feedlot", f"bid {turn}", "buy", 10, price)
    await maker.hang_up()
    await maker.log_on()
    for name, fields in [
        ("MarketDataRequest", "262=s|263=0|264=0"),
        ("SecurityStatusRequest", f"324=s|263=0|55={CALL}"),
        ("OrderMassStatusRequest", "584=s|585=7|1=ranch"),
        ("OrderStatusRequest", "11=r|1=ranch"),
        ("QuoteResponse", "693=s|694=1|117=1|1=ranch|44=2"),
    ]:
        await maker.ask(name, fields)
    await house.unread()
    # BodyLength, CheckSum and SendingTime, and ExecID, which is an event's sequence number.
    may_differ = (9, 10, 52, 17)
    return [
        [pair for pair in message.pairs if pair[0] not in may_differ]
        for message in maker.heard + house.heard
    ]


@pytest.mark.parametrize("seed", range(3))
async def test_other_sessions_show_the_same_with_and_without_a_limit(start, seed):
    without = await what_others_hear(start, seed, with_limits=False)
    assert await what_others_hear(start, seed, with_limits=True) == without
    assert {dict(message)[35] for message in without} >= {"R", "8", "W", "X", "f"}


async def test_an_rfqs_reports_go_back_by_its_route_even_after_a_restart(market, ranch, maker):
    route = "50=desk|115=customer|"
    answers = await ranch.ask("QuoteRequest", route + rfq("r", "54=1|38=20|9775=5"))
    await offer_20_at_445_and_30_at_450(market)
    await market.restart()
    await market.wait(minutes=5)
    await ranch.log_on("141=Y")
    reports = only("QuoteStatusReport", answers) + only("ExecutionReport", await ranch.unread())
    assert picks(reports, "TargetSubID", "DeliverToCompID") == [("desk", "customer")] * 4
    assert not [each for each in maker.heard if each.get("DeliverToCompID")]
    await market.wait(hours=24)
    assert await market.venue.gateway_state("fix/route/") == {}
