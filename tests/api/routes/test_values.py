from decimal import Decimal

from tests.support.desk import CALL
from tests.support.served import bearer

PUT = "LEG27-20270120-228.75-P-E"
SKEW = """\
symbol,date,settle
LEG27,2027-01-11,230
LEG27-20270205-226-P-A,2027-01-11,2.9
LEG27-20270205-230-C-A,2027-01-11,4.1
LEG27-20270205-234-C-A,2027-01-11,2.1
"""


async def test_a_value_rests_on_the_products_volatility_until_options_have_settled(served):
    await served.settle()
    flat = await served.get("a", f"/v1/values/{CALL.lower()}")
    assert (flat["volatility_source"], flat["futures_price"]) == ("product", "230")

    assert (await served.post("clearing", SKEW, "/v1/imports")).json()["option_prices"] == 3
    await served.advance(hours=6)
    listed = await served.get("a", "/v1/values/LEG27-20270205-230-C-A")
    assert (listed["volatility_source"], listed["volatility_date"]) == ("settlements", "2027-01-11")
    # One day of its 25 has gone, and at the money a value falls with the root of the time.
    assert round(float(listed["value"]), 2) == round(4.1 * (24 / 25) ** 0.5, 2)

    points = (await served.get("a", "/v1/smile", future="leg27", expiry="2027-02-05"))["points"]
    assert [point["strike"] for point in points] == ["226", "230", "234"]
    assert points[0]["volatility"] > points[1]["volatility"] == listed["volatility"]


async def test_a_strategy_is_worth_the_sum_of_its_legs(served):
    await served.settle()
    put, call = [await served.get("a", f"/v1/values/{each}") for each in (PUT, CALL)]
    fence = await served.get("a", f"/v1/values/S1:{CALL}_B1:{PUT}")
    assert fence["legs"] == [put, call]
    assert Decimal(fence["value"]) == Decimal(put["value"]) - Decimal(call["value"])


async def test_with_no_price_the_answer_says_why(served):
    response = await served.http.get(f"/v1/values/{CALL}", headers=bearer("a"))
    assert response.status_code == 404
    assert "LEG27 has no price yet" in response.json()["message"]


async def test_positions_have_their_cost_value_profit_and_delta(served):
    await served.open()
    for id, price in (("x", 2), ("y", "2.5")):
        deal = {"series": CALL, "buyer": "a", "seller": "b", "quantity": 10, "price": price}
        await served.do("official", "record_trade", id=id, **deal)
    await served.do("clearing", "set_futures_position", account="a", future="LEG27", quantity=-3)
    await served.do("clearing", "record_futures_price", future="LEG27", price=231)
    model = await served.get("a", f"/v1/values/{CALL}")

    future, call = (await served.get("a", "/v1/valued-positions"))["valued_positions"]
    figures = ("quantity", "average_cost", "mark", "value", "profit", "delta")
    assert [future[name] for name in figures] == [-3, "230", "230", "231", "-1200.00", "-3"]
    assert [call[name] for name in figures[:4]] == [20, "2.25", None, model["value"]]
    assert Decimal(call["profit"]) == round((Decimal(model["value"]) - Decimal("2.25")) * 8000, 2)
    assert Decimal(call["delta"]) == 20 * Decimal(model["delta"])
    assert not call["may_exercise"]

    await served.advance(days=8)
    expiring = (await served.get("official", "/v1/valued-positions"))["valued_positions"]
    assert [
        (each["account"], each["may_exercise"]) for each in expiring if "-" in each["symbol"]
    ] == [
        ("a", True),
        ("b", False),
    ]
    assert (await served.get("b", "/v1/valued-positions", account="a"))["valued_positions"] == []
