import pytest

from tests.support.desk import CALL
from tests.support.served import order, serving

RFQ = {"type": "submit_rfq", "id": "r", "series": CALL, "quantity": 20}


async def test_each_command_of_a_list_stands_alone(served):
    await served.open()
    await served.post("b", order("resting", "sell"))
    answer = (await served.post("a", [order("small", quantity=3), order("x")])).json()
    assert [event["type"] for event in answer["events"]] == ["rejected", "order_accepted", "trade"]
    assert answer["counts"] == [1, 2]
    assert (answer["events"][0]["reason"], answer["events"][0]["rule"]) == (
        "below_minimum",
        "101A31.B",
    )


async def test_counts_leave_out_what_the_sender_may_not_see(served):
    await served.open()
    await served.post("b", order("resting", "sell", quantity=15))
    answer = (await served.post("a", [order("x"), {"type": "cancel_all"}])).json()
    assert answer["counts"] == [2, 0]
    assert (await served.get("b", "/v1/events"))["events"][-1]["type"] == "order_cancelled"


async def test_a_price_is_never_a_float(served):
    await served.open()
    body = '{"type":"place_order","id":"%s","series":"%s","side":"buy","quantity":10,"price":%s}'
    (accepted,) = (await served.post("a", body % ("x", CALL.lower(), "2.60"))).json()["events"]
    assert (accepted["price"], accepted["series"]) == ("2.6", CALL)
    # As a float, this is 2.5.
    near = await served.post("a", body % ("y", CALL, "2.50000000000000000001"))
    assert near.json()["events"][0]["reason"] == "invalid_price"


async def test_a_retry_gets_the_first_answer_even_after_a_restart(tmp_path):
    commands = [order("x"), order("y", price=2), {"type": "cancel_all", "request_id": "q"}]
    async with serving(tmp_path) as served:
        await served.open()
        await served.post("b", order("x", "sell"))
        first = (await served.post("a", commands)).json()
        assert first["counts"] == [2, 1, 1]
        assert (await served.post("a", commands)).json() == first
    async with serving(tmp_path) as served:
        await served.post("a", order("later", price=2))
        assert (await served.post("a", commands)).json() == first
        assert [each["id"] for each in (await served.get("a", "/v1/orders"))["orders"]] == ["later"]
        positions = (await served.get("a", "/v1/positions"))["positions"]
    assert positions == [{"account": "a", "symbol": CALL, "quantity": 10}]


@pytest.mark.parametrize(
    ("body", "field", "message"),
    [
        (RFQ | {"prise": 2}, "prise", "unknown field; did you mean 'price'?"),
        (RFQ | {"price": 2}, "side", "this field is required with a price"),
        ([RFQ, RFQ | {"quantity": "20"}], "1.quantity", "should be a valid integer"),
        ([RFQ, {"type": "cancel_al"}], "1.type", "unknown command; did you mean 'cancel_all'?"),
        ({"type": "venue_stopped"}, "type", "unknown command"),
        (
            [{"type": "mass_quote", "id": "q", "quotes": [{"series": CALL, "bidd": 1}]}],
            "0.quotes.0.bidd",
            "unknown field; did you mean 'bid'?",
        ),
        ([RFQ, [RFQ]], "1", "a command is an object"),
        (b"", "", "not valid JSON"),
        (b'{"type": "\xff"}', "", "not valid JSON"),
        (b'{"type": "cancel_order", "id": "\\ud800"}', "", "not valid JSON"),
    ],
)
async def test_a_malformed_command_is_named_and_nothing_runs(served, body, field, message):
    response = await served.post("a", body)
    (problem,) = response.json()["problems"]
    assert (response.status_code, problem["field"]) == (422, field)
    assert problem["message"].startswith(message)
    assert (await served.get("a", "/v1/events"))["events"] == []


async def test_a_dry_run_changes_nothing(served):
    await served.settle()
    assert (await served.post("a", RFQ, "/v1/dry-run")).json()["outcome"] == "new_series"
    refused = (await served.post("a", RFQ | {"quantity": 2}, "/v1/dry-run")).json()
    assert (refused["outcome"], refused["rejected"]["field"]) == ("refused", "quantity")
    assert await served.get("official", "/v1/series") == {"series": [], "seq": 1}


async def test_a_refused_command_runs_again_under_its_request_id(served):
    command = order("x") | {"request_id": "once"}
    assert (await served.post("a", command)).json()["events"][0]["reason"] == "series_not_open"
    await served.open()
    first = (await served.post("a", command)).json()
    assert first["events"][0]["type"] == "order_accepted"
    assert (await served.post("a", command)).json() == first


async def test_a_dry_run_gives_the_fills_that_a_private_limit_then_gets(served):
    await served.settle()
    await served.do("a", "submit_rfq", id="r", series=CALL, quantity=70)
    await served.post("b", order("x", "sell", "4.45", 20))
    await served.post("c", order("x", "sell", "4.5", 30))
    limit = {"type": "execute_rfq", "id": "r", "side": "buy", "limit": "5.5"}

    preview = (await served.post("a", limit, "/v1/dry-run")).json()
    assert preview["fills"] == [{"price": "4.45", "quantity": 20}, {"price": "4.5", "quantity": 30}]
    figures = [preview[name] for name in ("filled", "average_price", "premium")]
    assert figures == [50, "4.48", "89600.00"]
    assert (await served.post("a", limit | {"all_or_none": True}, "/v1/dry-run")).json()[
        "fills"
    ] == []
    assert (
        await served.post("official", limit | {"account": "a"}, "/v1/dry-run")
    ).json() == preview

    async with served.stream("a") as socket:
        assert (await socket.ask(limit))["events"][0]["type"] == "rfq_limit_set"
    await served.advance(minutes=5)
    trades = (await served.get("a", "/v1/trades"))["trades"]
    assert [{"price": t["price"], "quantity": t["quantity"]} for t in trades] == preview["fills"]


async def test_a_dry_run_of_an_order_in_an_open_series(served):
    await served.open()
    await served.post("b", [order("x", "sell", 2), order("y", "sell", 3)])
    preview = (await served.post("a", order("z", price=3, quantity=30), "/v1/dry-run")).json()
    assert (preview["filled"], preview["average_price"], preview["premium"]) == (
        20,
        "2.5",
        "20000.00",
    )
    assert (await served.get("a", "/v1/trades"))["trades"] == []
