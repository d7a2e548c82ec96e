"""A route or a stream shows strategy symbols only to a caller that asks for them."""

import pytest

from flexengine.api.app import routes
from flexengine.core.codec import encode
from flexengine.files.reports import REPORTS
from tests.support.desk import CALL
from tests.support.served import bearer, events_in, eventually

PUT = "LEG27-20270120-228.75-P-E"
FENCE = f"B1:{PUT}_S1:{CALL}"


@pytest.fixture
async def traded(served):
    """`a` buys 10 fences from `b`, which still offers 20 more."""
    await served.settle()
    await served.do("a", "submit_rfq", id="r", series=FENCE, quantity=10, side="buy", limit=0)
    offer = {"series": FENCE, "side": "sell", "quantity": 30, "price": "-0.1"}
    await served.do("b", "place_order", id="o", **offer)
    await served.advance(minutes=5)
    await served.do("b", "report_trade", id="v", counterparty="a", **offer)
    return served


async def test_a_caller_that_does_not_ask_is_given_no_strategy_symbol(traded):
    paths = [
        path
        for path, methods in routes().openapi()["paths"].items()
        if "get" in methods and "{" not in path and "strateg" not in path
    ]
    paths += [f"/v1/reports/{name}" for name in REPORTS if name != "strategy-trades"]
    shown = set()
    for path in paths:
        for account in ("b", "official"):
            assert "B1:" not in (await traded.http.get(path, headers=bearer(account))).text, path
        asked = await traded.http.get(f"{path}?strategies=true", headers=bearer("b"))
        shown |= {path} if FENCE in asked.text else set()
    assert shown == {"/v1/books", "/v1/rfqs", "/v1/orders", "/v1/voice-reports", "/v1/events"}


async def test_a_stream_has_strategies_only_if_it_asks(traded):
    async with traded.stream("b", "?after=0") as socket:
        plain = await socket.so_far()
    async with traded.stream("b", "?after=0&strategies=true") as socket:
        asked = await socket.so_far()
    assert b"B1:" not in encode(plain)
    assert [each["series"] for each in events_in(plain) if each["type"] == "trade"] == [PUT, CALL]
    assert "strategy_trade" in [each["type"] for each in events_in(asked)]
    snapshot = next(frame for frame in asked if frame["type"] == "snapshot")
    for key, path in (("strategies", "strategies"), ("strategy_trades", "strategy-trades")):
        assert snapshot[key] == (await traded.get("b", f"/v1/{path}"))[key] != []


async def test_to_name_a_strategy_is_to_ask_for_it(traded):
    async def best_prices():
        return (await traded.get("c", f"/v1/series/{FENCE}/best-prices"))["best_prices"]

    one = await traded.get("c", f"/v1/strategies/S1:{CALL}_B1:{PUT}")
    assert (one["series"], one["phase"], one["volume"]) == (FENCE, "open", 10)
    assert (await traded.get("c", f"/v1/books/{FENCE}"))["asks"] == [["-0.1", 20]]
    assert len((await traded.get("b", "/v1/orders", series=FENCE))["orders"]) == 1
    assert (await traded.get("b", "/v1/orders/o"))["filled"] == 10
    assert (await eventually(best_prices))[-1]["ask"] == "-0.1"


async def test_a_symbol_that_is_not_a_lawful_strategy_is_explained(served):
    await served.settle()
    for symbol, cause in [(f"B2:{PUT}_S2:{CALL}", FENCE), (CALL, "write B or S")]:
        response = await served.http.get(f"/v1/strategies/{symbol}", headers=bearer("a"))
        assert response.status_code in (404, 422)
        assert cause in response.json()["message"]


async def test_reports_show_a_fill_at_its_net_price_and_tie_its_legs_to_it(traded):
    async def rows(name, *columns, **params):
        report = await traded.get("a", f"/v1/reports/{name}", **params)
        return [[row[column] for column in columns] for row in report["rows"]]

    columns = ("trades", "series", "price", "premium", "buyer", "seller", "busted")
    assert await rows("strategy-trades", *columns) == [
        ["1, 2", FENCE, "-0.1", "-400.00", "a", None, False]
    ]
    assert await rows("trades", "trade", "strategy_trade", strategies=True) == [[1, 1], [2, 1]]
    assert await rows("statement", "symbol", "closing") == [[PUT, 10], [CALL, -10]]
    await traded.do("official", "bust_trade", trade=2)
    assert await rows("strategy-trades", "busted") == [[True]]
    assert await rows("statement", "symbol") == []
