"""What became of an order, history without quotes, and a venue that has another history."""

import shutil

from tests.support.desk import CALL
from tests.support.served import bearer, order, serving

QUOTE = {"series": CALL, "bid": 2, "bid_quantity": 10, "ask": 3, "ask_quantity": 20}


async def state(served, id, reader="a", **params):
    found = await served.get(reader, f"/v1/orders/{id}", **params)
    return found["state"], found["filled"], found["remaining"]


async def test_an_order_can_be_asked_about_all_day_and_after_a_restart(tmp_path):
    async with serving(tmp_path) as served:
        await served.open()
        await served.post(
            "a", [order("full"), order("part/1", quantity=30), order("rest", price=1)]
        )
        await served.post("b", order("x", "sell", quantity=20))
        await served.do("a", "cancel_order", id="part/1")
    async with serving(tmp_path) as served:
        assert await state(served, "full") == ("filled", 10, 0)
        assert await state(served, "part/1") == ("cancelled", 10, 0)
        assert await state(served, "rest", "official", account="a") == ("live", 0, 10)
        await served.do("official", "bust_trade", trade=1)
        assert await state(served, "full") == ("cancelled", 0, 0)


async def test_another_accounts_order_is_as_unknown_as_one_that_was_never_sent(served):
    await served.open()
    await served.post("a", order("x"))
    paths = ["x", "x?account=a", "y?account=a", "x?account=nobody"]
    answers = [await served.http.get(f"/v1/orders/{each}", headers=bearer("b")) for each in paths]
    assert {(each.status_code, each.text) for each in answers} == {(404, answers[0].text)}


async def test_a_quote_has_a_status_for_each_side(served):
    await served.open()
    await served.do("a", "place_quote", id="q", **QUOTE)
    await served.post("b", order("x", "sell", price=2))
    found = await served.get("a", "/v1/orders/q")
    assert (found["side"], found["state"]) == ("sell", "live")
    assert [(each["side"], each["state"]) for each in found["sides"]] == [
        ("buy", "filled"),
        ("sell", "live"),
    ]


async def test_the_audit_trail_can_hide_quotes_on_every_page_in_either_order(served):
    async def paged(cursor, **params):
        found, place = [], {cursor: start[cursor]}
        while place[cursor] is not None:
            page = await served.get("official", "/v1/events", limit=1, **params, **place)
            found += [(event["type"], event.get("id")) for event in page["events"]]
            place = {cursor: page["next"]}
        return found

    await served.open()
    await served.post("b", order("plain", price=1))
    await served.do("a", "place_quote", id="q1", **QUOTE)
    start = {"after": served.server.venue.seq}
    await served.do("a", "place_quote", id="q2", **QUOTE | {"ask": "2.9"}, in_place=True)
    await served.do("b", "amend_order", id="plain", price="1.5")
    await served.do("a", "place_quote", id="q3", **QUOTE)
    await served.post("b", order("take", price=3))
    await served.do("a", "cancel_all")
    await served.do("b", "cancel_all")
    start["before"] = served.server.venue.seq + 1

    without = [
        ("order_amended", "plain"),
        ("order_accepted", "take"),
        ("trade", None),
        ("order_cancelled", "plain"),
    ]
    assert len(await paged("after")) > len(without) + 5
    assert await paged("after", quotes=False) == without
    assert (
        await paged("before", quotes=False, newest_first=True, after=start["after"])
        == without[::-1]
    )


async def test_a_reader_learns_that_the_venue_was_restored_and_has_passed_its_seq(tmp_path):
    live, backup = tmp_path / "live", tmp_path / "backup"
    async with serving(live) as served:
        await served.open()
        backed_up = await served.get("a", "/v1/events")
    shutil.copytree(live, backup)
    async with serving(live) as served:
        await served.post("a", order("lost"))
        async with served.stream("a") as socket:
            seen = await socket.next("snapshot")
    resume = f"?after={seen['seq']}&history={seen['history']}"

    async with serving(live) as served, served.stream("a", resume) as socket:
        assert (await socket.next("snapshot"))["history"] != seen["history"]

    async with serving(backup) as served:
        await served.post("a", [order(f"other {n}") for n in range(10)])
        assert served.server.venue.seq > seen["seq"]
        async with served.stream("a", resume) as socket:
            assert await socket.ending() == ("another_history", 4409)
        response = await served.http.get(f"/v1/events{resume}", headers=bearer("a"))
        assert (response.status_code, response.json()["error"]) == (409, "another_history")
        shared = {"after": backed_up["events"][-1]["seq"], "history": backed_up["history"]}
        assert (await served.get("a", "/v1/events", **shared))["events"]
