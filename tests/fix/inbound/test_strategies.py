"""Naming a strategy by its legs, and asking for, quoting and ordering one."""

import pytest

from tests.fix.market import only, picks, reason
from tests.fix.strategies import (
    FENCE,
    FENCE_LEGS,
    HEDGED,
    HIGH_CALL,
    LISTED_SPREAD,
    LOW_PUT,
    ask_for_strategies,
    leg,
    multileg,
)

REVERSED_LEGS = f"555=2|{leg(LOW_PUT, side=2)}|{leg(HIGH_CALL, side=1)}"


@pytest.fixture
async def market(start):
    return await start(ask_for_strategies("maker", "ranch", "official"))


@pytest.fixture
async def ranch(market):
    return await market.client("ranch")


async def test_a_request_by_legs_reaches_responders_with_its_legs(market, ranch, maker):
    accepted, *statuses = await ranch.ask(
        "QuoteRequest", f"131=r|146=1|55=[N/A]|54=1|38=20|{FENCE_LEGS}"
    )
    accepted.shows(QuoteStatus="0", Symbol=FENCE)
    assert picks(statuses, "Symbol", "SecurityTradingStatus") == [
        (LOW_PUT, "21"),
        (HIGH_CALL, "21"),
        (FENCE, "21"),
    ]
    [request] = only("QuoteRequest", await maker.unread())
    request.shows(Symbol=FENCE, SecurityType="MLEG", OrderQty="20", Account=None)
    assert request.all("LegSymbol") == [LOW_PUT, HIGH_CALL]
    assert request.all("LegSide") == ["1", "2"]
    assert request.all("LegRatioQty") == ["1", "1"]
    assert request.all("LegCFICode") == ["OPEFPX", "OCEFPX"]

    await maker.hang_up()
    await maker.log_on()
    [again] = await maker.unread()
    again.shows(Symbol=FENCE, PossResend="Y", ExpireTime=request["ExpireTime"])


async def test_a_quote_may_have_a_negative_bid_and_an_offer_of_zero(market, maker):
    await market.open(FENCE)
    await maker.unread()
    [answer] = await maker.ask("Quote", f"117=q|55=[N/A]|{FENCE_LEGS}|132=-0.1|133=0|134=30|135=30")
    answer.shows(QuoteStatus="0", Symbol=FENCE)
    [book] = await maker.ask("MarketDataRequest", f"262=m|263=0|264=0|146=1|55={FENCE}")
    assert book.all("MDEntryPx") == ["-0.1", "0"]


async def test_a_mass_quote_may_mix_strategies_and_series(market, maker):
    await market.open(FENCE)
    entries = f"299=1|{FENCE_LEGS}|133=-0.5|135=10|299=2|55={LOW_PUT}|133=2|135=20"
    answers = await maker.ask("MassQuote", f"117=q|296=1|302=s|304=2|295=2|{entries}")
    answers[-1].shows(QuoteStatus="0")
    assert await market.orders() == [("maker", "q", 10), ("maker", "q", 20)]


async def test_a_multileg_order_is_placed_replaced_and_cancelled(market, ranch):
    await market.open(FENCE)
    await ranch.unread()
    reports = [
        *await ranch.ask("NewOrderMultileg", multileg("a", price="-0.5")),
        *await ranch.ask("MultilegOrderCancelReplace", "41=a|" + multileg("b", 30, "0")),
        *await ranch.ask("OrderStatusRequest", "11=b"),
        *await ranch.ask("OrderCancelRequest", f"41=b|11=c|55={FENCE}|54=1"),
    ]
    assert picks(reports, "ExecType", "ClOrdID", "Price", "LeavesQty") == [
        ("0", "a", "-0.5", "20"),
        ("5", "b", "0", "30"),
        ("I", "b", "0", "30"),
        ("4", "c", "0", "0"),
    ]
    assert set(picks(reports, "Symbol", "MultiLegReportingType", "NoLegs")) == {(FENCE, "3", "2")}


async def test_a_replace_cannot_change_the_legs(market, ranch):
    await market.open(FENCE)
    await ranch.ask("NewOrderMultileg", multileg("a"))
    other = f"555=2|{leg(LOW_PUT)}|{leg(HIGH_CALL, side=2, ratio=2)}"
    [refusal] = await ranch.ask("MultilegOrderCancelReplace", "41=a|" + multileg("b", legs=other))
    assert (refusal["OrdStatus"], reason(refusal)) == ("0", "unsupported")


@pytest.mark.parametrize(
    ("legs", "symbol"),
    [
        (f"555=2|{leg(HIGH_CALL, side=2)}|{leg(LOW_PUT.lower())}", FENCE),
        (
            "555=2|600=LEG27|608=OPEFPX|611=20270120|612=225|624=1|"
            "600=LE|608=OCEFPX|610=202702|611=20270120|612=235|624=2",
            FENCE,
        ),
        (f"555=2|{leg(LOW_PUT)}|600=LEG27|623=0.35|624=1|566=230.00", HEDGED),
        (f"555=2|{leg(LOW_PUT)}|600=LEG27@230|623=0.35|624=1", HEDGED),
    ],
)
async def test_ways_to_give_the_legs(market, ranch, legs, symbol):
    await market.open(symbol)
    reports = await ranch.ask("NewOrderMultileg", multileg("a", price="1", legs=legs))
    reports[-1].shows(ExecType="0", Symbol=symbol)


@pytest.mark.parametrize(
    ("legs", "expected", "words"),
    [
        (REVERSED_LEGS, "invalid_strategy", f"{FENCE}, with side sell, quantity 20, price 0.5"),
        (f"555=1|{leg(LOW_PUT)}", "invalid_strategy", "is alone"),
        (f"555=2|{leg(LOW_PUT)}|{leg(HIGH_CALL, ratio=21)}", "invalid_strategy", "bad ratio"),
        (f"555=2|{leg(LOW_PUT)}|{leg('HEG27-20270120-90-C-E')}", "invalid_strategy", "one product"),
        (f"555=2|{leg(LOW_PUT)}|600={HIGH_CALL}", "invalid", "in leg 2, LegSide (624)"),
        (f"555=2|{leg(LOW_PUT)}|{leg(HIGH_CALL, side=2)}|566=1", "unsupported", "in leg 2"),
        (f"555=2|{leg(LOW_PUT)}|687=10|{leg(HIGH_CALL, side=2)}", "invalid_strategy", "in leg 1"),
        (f"555=2|{leg(LOW_PUT)}|600=LEG27|623=0.35|624=1", "invalid", "LegPrice (566)"),
        (f"555=2|{leg(LOW_PUT)}|600=LEG27@230|623=1|624=1|566=231", "invalid_strategy", "566"),
    ],
)
async def test_bad_legs_are_refused_by_name(market, ranch, legs, expected, words):
    await market.open(FENCE)
    refusal = (await ranch.ask("NewOrderMultileg", multileg("a", price="-0.5", legs=legs)))[-1]
    assert (refusal["ExecType"], reason(refusal)) == ("8", expected)
    assert words in refusal["Text"]
    assert await market.orders() == []


async def test_a_definition_gives_the_legs_and_the_minimum(ranch):
    legs = f"555=2|{leg(LOW_PUT, ratio=2)}|{leg(HIGH_CALL, side=2, ratio=3)}"
    [answer] = await ranch.ask("SecurityDefinitionRequest", f"320=d|321=1|{legs}")
    answer.shows(SecurityResponseType="1", Symbol=f"B2:{LOW_PUT}_S3:{HIGH_CALL}", MinTradeVol="5")
    assert answer.all("LegRatioQty") == ["2", "3"]


async def test_a_definition_turns_a_strategy_into_its_standard_form(ranch):
    [answer] = await ranch.ask("SecurityDefinitionRequest", f"320=d|321=1|{REVERSED_LEGS}")
    answer.shows(SecurityResponseType="2", Symbol=FENCE)
    assert answer["Text"].endswith("buying 1 of your strategy is selling 1 of this one")


async def test_a_definition_is_refused_if_a_leg_is_unlawful(ranch):
    bad_leg = "LEG27-20270120-235.1-C-E"
    legs = f"555=2|{leg(LOW_PUT)}|{leg(bad_leg, side=2)}"
    [answer] = await ranch.ask("SecurityDefinitionRequest", f"320=d|321=1|{legs}")
    assert (answer["SecurityResponseType"], reason(answer)) == ("5", "invalid_strike")
    assert bad_leg in answer["Text"]


async def test_the_status_of_a_strategy(market, ranch):
    async def status(fields):
        answers = await ranch.ask("SecurityStatusRequest", f"324=s|263=0|{fields}")
        return answers[-1]["SecurityTradingStatus"]

    assert await status(FENCE_LEGS) == "18"
    assert await status(f"55={LISTED_SPREAD}") == "17"
    assert await status(REVERSED_LEGS) == "20"
    await market.open(FENCE)
    assert await status(FENCE_LEGS) == "17"


async def test_a_security_list_has_strategies_only_for_a_session_that_asked(market, ranch):
    await market.open(FENCE)
    feedlot = await market.client("feedlot")
    listed = (await ranch.ask("SecurityListRequest", "320=l|559=1|167=MLEG"))[-1]
    assert (listed.all("Symbol"), listed.all("LegSymbol")) == ([FENCE], [LOW_PUT, HIGH_CALL])
    [nothing] = await feedlot.ask("SecurityListRequest", "320=l|559=1|167=MLEG")
    nothing.shows(SecurityRequestResult="2")


async def test_a_session_that_has_not_asked_for_strategies_is_told_how_to(market):
    await market.open(FENCE)
    feedlot = await market.client("feedlot")
    [refusal] = await feedlot.ask("NewOrderMultileg", multileg("a"))
    assert reason(refusal) == "unsupported"
    assert "strategies = true" in refusal["Text"]


async def test_a_mass_cancel_by_type_takes_only_strategies(market, ranch):
    await market.open(FENCE)
    await market.order("ranch", "whole", "buy", 10, "0", FENCE)
    await market.order("ranch", "put", "buy", 10, "1", LOW_PUT)
    await ranch.ask("OrderMassCancelRequest", "11=m|530=7|167=MLEG")
    assert await market.orders() == [("ranch", "put", 10)]


async def test_a_private_limit_takes_a_strategys_responses(market, ranch):
    await ranch.ask("QuoteRequest", f"131=r|146=1|55={FENCE}|38=20")
    await market.order("maker", "offer", "sell", 30, "-0.5", FENCE)
    answers = await ranch.ask("QuoteResponse", f"693=x|694=1|117=1|54=B|{FENCE_LEGS}|44=0")
    answers[-1].shows(QuoteStatus="0", Price="0")
    await market.wait(minutes=5)
    _, whole, *_ = only("ExecutionReport", await ranch.unread())
    whole.shows(ClOrdID="r", OrdStatus="2", LastQty="20", LastPx="-0.5")


async def test_a_voice_trade_in_a_strategy(market, ranch, maker):
    await market.open(FENCE)
    await ranch.unread()
    terms = f"570=N|55=[N/A]|32=10|31=-0.5|75=20270112|{FENCE_LEGS}|60=NOW|552=2"
    await maker.ask("TradeCaptureReport", f"571=m|{terms}|54=C|37=x|54=B|37=x|1=ranch")
    taken, *captures = await ranch.ask(
        "TradeCaptureReport", f"571=r|{terms}|54=1|37=x|54=2|37=x|1=maker"
    )
    taken.shows(TrdRptStatus="0")
    assert picks(captures, "TradeReportID", "Symbol", "Side", "MultiLegReportingType") == [
        ("S1", FENCE, "1", "3"),
        ("T1", LOW_PUT, "1", "2"),
        ("T2", HIGH_CALL, "2", "2"),
    ]
