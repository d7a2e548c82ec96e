from datetime import timedelta
from decimal import Decimal

from flexengine.api.best_prices import MAX_POINTS, BestPrices, PriceSamples
from tests.support.desk import CALL, moment
from tests.support.served import bearer, eventually, order


async def test_the_routes_and_the_snapshot_show_one_state(served):
    await served.open()
    await served.post("a", [order("x"), order("y", price=2), order("z", price=1)])
    await served.post("b", order("x", "sell"))
    async with served.stream("a") as socket:
        snapshot = await socket.next()
    for key in ("products", "series", "books", "rfqs", "orders", "trades", "positions", "limits"):
        assert snapshot[key]
        assert await served.get("a", f"/v1/{key}") == {key: snapshot[key], "seq": snapshot["seq"]}
    assert await served.get("a", "/v1/me") == snapshot["me"]
    assert await served.get("a", f"/v1/series/{CALL.lower()}") == snapshot["series"][0]
    assert (await served.get("a", f"/v1/books/{CALL}", depth=1))["bids"] == [["2", 10]]


async def test_lists_can_be_narrowed(served):
    async def ids(**params):
        return [o["id"] for o in (await served.get("official", "/v1/orders", **params))["orders"]]

    await served.open()
    standard = "LEG27-20270205-230-C-A"
    await served.post("a", [order("x"), order("y") | {"series": standard}])
    await served.post("b", order("z"))
    assert await ids(product="le") == ["x", "y", "z"]
    assert await ids(product="HE") == []
    assert await ids(series=standard) == ["y"]
    assert await ids(account="a", series=CALL) == ["x"]


async def test_what_a_ticket_may_offer(served):
    await served.settle()
    expiries = (await served.get("a", "/v1/expiries", future="leg27"))["expiries"]
    assert (expiries[0], expiries[-1]) == ("2027-01-13", "2027-02-05")
    listings = (await served.get("a", "/v1/listings", product="LE"))["listings"]
    assert "230" in next(each for each in listings if each["expiry"] == "2027-02-05")["strikes"]


async def test_a_mistaken_request_is_told_what_would_be_valid(served):
    for path, status, message in [
        ("/v1/postions", 404, "did you mean '/v1/positions'?"),
        ("/v1/orders?acount=a", 422, "acount: unknown parameter; did you mean 'account'?"),
        ("/v1/orders?product=LB", 404, "there are LE, HE, LBS"),
        ("/v1/listings", 422, "product: this parameter is required"),
        ("/v1/books/cattle", 422, "series: 'cattle' is not a series"),
        ("/v1/books/LEF27-20270120-230-C-E", 404, "LEF27"),
        ("/v1/events?type=trades", 422, "type: unknown event; did you mean 'trade'?"),
        ("/v1/events?limit=0", 422, "limit: should be greater than or equal to 1"),
        ("/v1/commands", 405, "this path takes POST"),
        ("/v1/stream", 426, "is a WebSocket"),
    ]:
        response = await served.http.get(path, headers=bearer("a"))
        assert response.status_code == status, path
        assert message in response.json()["message"]


async def test_history_is_paged_either_way_and_searched(served):
    async def pages(cursor, **params):
        found, place = [], {}
        while True:
            page = await served.get("a", "/v1/events", limit=2, **params, **place)
            found.append([event["id"] for event in page["events"]])
            if page["next"] is None:
                return found
            place = {cursor: page["next"]}

    await served.open()
    await served.post("a", [order(name) for name in ("Ox", "cow", "Box", "calf")])
    orders = {"type": "order_accepted"}
    assert await pages("after", **orders) == [["Ox", "cow"], ["Box", "calf"]]
    assert await pages("before", **orders, newest_first=True) == [["calf", "Box"], ["cow", "Ox"]]
    assert await pages("after", search="oX", series=CALL, date="2027-01-12") == [["Ox", "Box"]]
    assert await pages("after", series="LEG27-20270205-230-C-A") == [[]]
    assert await pages("after", date="2027-01-11") == [[]]


async def test_the_best_prices_are_kept_for_the_day(served):
    async def quotes():
        return (await served.get("b", f"/v1/series/{CALL}/best-prices"))["best_prices"]

    await served.open()
    await served.post("a", order("x"))
    assert await eventually(quotes) == [
        {"time": "2027-01-12T09:05:00-06:00", "bid": "2.5", "ask": None}
    ]
    await served.advance(days=1)
    assert await quotes() == []


def test_a_busy_day_is_thinned_evenly():
    trace, start = PriceSamples(), moment("2027-01-12 08:30")
    for second in range(16_000):
        time = start + timedelta(seconds=second)
        trace.add(BestPrices(time=time, bid=Decimal(second), ask=None))
    bids = [point.bid for point in trace.points]
    assert MAX_POINTS / 3 < len(bids) <= MAX_POINTS
    assert bids[-1] == 15_999
    assert max(later - earlier for earlier, later in zip([0, *bids], bids, strict=False)) <= 64
