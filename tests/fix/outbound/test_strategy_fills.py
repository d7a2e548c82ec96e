"""A strategy's fill, as its parties, their drop copies and older programs hear of it."""

import random
from collections import Counter
from decimal import Decimal

import pytest

from tests.fix.market import only, picks
from tests.fix.strategies import FENCE, HEDGED, HIGH_CALL, LOW_PUT, ask_for_strategies

RATIO = f"B1:{LOW_PUT}_S2:{HIGH_CALL}_S0.25:LEG27@230"
WHAT = ("MultiLegReportingType", "ExecID", "Symbol", "Side")
QUANTITIES = ("LastQty", "OrderQty", "CumQty", "LeavesQty")


@pytest.fixture
async def market(start):
    """The feedlot and the maker's clearing member have not asked for strategies."""
    market = await start(ask_for_strategies("maker", "ranch", "official"))
    await market.open(FENCE, HEDGED, RATIO)
    return market


@pytest.fixture
async def ranch(market):
    return await market.client("ranch")


async def ranch_buys_10_of_30(market):
    await market.order("ranch", "a", "buy", 30, "-0.5", RATIO)
    await market.order("maker", "s", "sell", 10, "-0.5", RATIO)


async def test_a_fill_is_reported_whole_and_then_by_leg(market, ranch):
    await ranch_buys_10_of_30(market)
    _, *reports = await ranch.unread()
    assert picks(reports, *WHAT, *QUANTITIES) == [
        ("3", "S1B", RATIO, "1", "10", "30", "10", "20"),
        ("2", "T1B", LOW_PUT, "1", "10", "30", "10", "20"),
        ("2", "T2S", HIGH_CALL, "2", "20", "60", "20", "40"),
        ("2", "H1S", "LEG27", "2", "3", "8", "3", "5"),
    ]
    assert set(picks(reports, "ClOrdID", "ExecType", "OrdStatus")) == {("a", "F", "1")}
    whole, put, call, hedge = reports
    whole.shows(LastPx="-0.5", AvgPx="-0.5", GrossTradeAmt="-2000.00")
    hedge.shows(LastPx="230", SecurityType="FUT", GrossTradeAmt=None)
    assert Decimal(put["LastPx"]) - 2 * Decimal(call["LastPx"]) == Decimal("-0.5")


async def test_the_seller_has_each_leg_the_other_way(market, maker):
    await ranch_buys_10_of_30(market)
    _, *reports = await maker.unread()
    assert picks(reports, "ExecID", "Side", "OrdStatus") == [
        ("S1S", "2", "2"),
        ("T1S", "2", "2"),
        ("T2B", "1", "2"),
        ("H1B", "1", "2"),
    ]


async def test_busting_one_leg_takes_every_report_back(market, ranch):
    await ranch_buys_10_of_30(market)
    _, *fills = await ranch.unread()
    await market.do("official", "bust_trade", trade=2)
    busts = await ranch.unread()
    assert picks(busts, "ExecRefID", "Side", "LastQty") == picks(fills, "ExecID", "Side", "LastQty")
    assert picks(busts, "ExecType", "OrderQty", "CumQty", "LeavesQty") == [
        ("H", "20", "0", "20"),
        ("H", "20", "0", "20"),
        ("H", "40", "0", "40"),
        ("H", "5", "0", "5"),
    ]


@pytest.mark.parametrize("how", ["first logon", "restart", "run without FIX"])
async def test_the_legs_totals_count_fills_that_the_gateway_did_not_see(market, how):
    ranch = None if how == "first logon" else await market.client("ranch")
    if how == "run without FIX":
        await market.restart(fix=False)
    await ranch_buys_10_of_30(market)
    await market.restart()
    ranch = await (ranch.log_on("141=Y") if ranch else market.client("ranch"))
    await ranch.unread()
    await market.order("maker", "t", "sell", 10, "-0.5", RATIO)
    assert picks(await ranch.unread(), "CumQty", "LeavesQty") == [
        ("20", "10"),
        ("20", "10"),
        ("40", "20"),
        ("6", "3"),
    ]


async def test_a_drop_copy_that_asked_gets_the_strategy_and_its_legs_linked(market):
    official = await market.client("official")
    await ranch_buys_10_of_30(market)
    captures = only("TradeCaptureReport", await official.unread())
    assert picks(captures, "TradeReportID", "MultiLegReportingType", "TradeLinkID") == [
        ("S1", "3", "1"),
        ("T1", "2", "1"),
        ("T2", "2", "1"),
        ("H1", "2", "1"),
    ]
    assert captures[2].all("Account") == ["maker", "ranch"]


async def test_a_session_that_has_not_asked_gets_its_legs_and_futures_as_plain_trades(market):
    feedlot = await market.client("feedlot")
    await market.order("feedlot", "a", "buy", 20, "1", HEDGED)
    await market.order("maker", "s", "sell", 20, "1", HEDGED)
    fields = ("MsgType", "Symbol", "Side", "LastQty", "LastPx", "MultiLegReportingType")
    assert picks(await feedlot.unread(), *fields) == [
        ("AE", LOW_PUT, "1", "20", "1", None),
        ("AE", "LEG27", "1", "7", "230", None),
    ]


async def test_market_data_has_the_net_price_and_each_legs_trade(market, ranch):
    house = await market.client("house")
    for client in (ranch, house):
        await client.ask("MarketDataRequest", "262=m|263=1|264=0|267=1|269=2")
    await ranch_buys_10_of_30(market)
    await market.do("official", "bust_trade", trade=1)
    for client, symbols in [(ranch, [RATIO, LOW_PUT, HIGH_CALL]), (house, [LOW_PUT, HIGH_CALL])]:
        traded, busted = only("MarketDataIncrementalRefresh", await client.unread())
        assert traded.all("Symbol") == busted.all("Symbol") == symbols
        assert (traded["MDUpdateAction"], busted["MDUpdateAction"]) == ("0", "2")


async def test_a_subscription_outlives_the_strategy_and_its_future(market, ranch):
    await ranch.ask("MarketDataRequest", "262=m|263=1|264=0")
    await market.order("ranch", "a", "buy", 20, "1", HEDGED)
    await market.wait(days=60)
    last_change = only("MarketDataIncrementalRefresh", await ranch.unread())[-1]
    last_change.shows(Symbol=HEDGED, MDUpdateAction="2")


def positions_from(messages, message_type):
    """As a back office would count them: every fill and bust but those of whole strategies."""
    held = Counter()
    for message in messages:
        is_fill = message["MsgType"] in message_type and message.get("ExecType") in ("F", "H")
        if is_fill and message.get("MultiLegReportingType") != "3":
            for account, side in zip(message.all("Account"), message.all("Side"), strict=True):
                sign = 1 if (side == "1") == (message["ExecType"] == "F") else -1
                held[account, message["Symbol"]] += sign * int(message["LastQty"])
    return {key: quantity for key, quantity in held.items() if quantity}


@pytest.mark.parametrize("seed", range(2))
async def test_every_kind_of_session_ends_with_the_venues_positions(market, seed):
    draw, traders = random.Random(seed), ["maker", "ranch", "feedlot"]
    clients = {name: await market.client(name) for name in [*traders, "house", "official"]}
    for turn in range(60):
        account, series = draw.choice(traders), draw.choice([FENCE, HEDGED, RATIO, LOW_PUT])
        trades = await market.venue.read(lambda view: view.trades())
        if trades and draw.random() < 0.1:
            await market.do("official", "bust_trade", trade=draw.choice(trades).trade)
        elif draw.random() < 0.3:
            sides = {"bid": "0.9", "ask": "1.1", "bid_quantity": 30, "ask_quantity": 30}
            await market.do(
                account, "place_quote", id=str(turn), series=series, in_place=True, **sides
            )
        else:
            side, price = draw.choice(["buy", "sell"]), draw.choice(["0.9", "1", "1.1"])
            await market.order(account, str(turn), side, draw.choice([10, 25]), price, series)

    positions = await market.venue.read(lambda view: view.positions())
    assert "LEG27" in {each.symbol for each in positions}
    for name, client in clients.items():
        await client.unread()
        sees = market.venue.audience(name).sees
        expected = {(p.account, p.symbol): p.quantity for p in positions if sees(p.account)}
        assert positions_from(client.heard, ("8", "AE") if name in traders else ("AE",)) == expected
        for report in only("ExecutionReport", client.heard):
            if report["OrdStatus"] in ("0", "1", "2"):
                assert int(report["OrderQty"]) == int(report["CumQty"]) + int(report["LeavesQty"])
    for name in ("feedlot", "house"):
        assert not [each for each in clients[name].heard if "B1:" in repr(each)]
