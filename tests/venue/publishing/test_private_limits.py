"""Until it executes, a private limit changes nothing that another trader can get.

The same seeded interval is run on two served venues. On one, the requesters also set and replace
limits. Other traders' streams, answers, routes and dry runs must agree but for sequence numbers.
"""

import random
from contextlib import AsyncExitStack

import pytest

from flexengine.core.codec import decode_json
from tests.support.desk import CALL
from tests.support.served import bearer, events_in, serving, venue_settings
from tests.support.venues import PUT

REQUESTERS = ("a", "b")
# `c` has an owner in common with a requester, and `rival` is the member that clears `d`.
OTHERS = ("c", "d", "rival")
ACCOUNTS = {
    "firm": {"role": "member"},
    "rival": {"role": "member"},
    "a": {"member": "firm", "owners": ["family"]},
    "c": {"owners": ["family"]},
    "d": {"member": "rival"},
}
SYMBOLS = (CALL, PUT)
# No other number in the test looks like this one.
LIMIT = "7.775"
# They count every event, or are drawn afresh for each venue.
VARYING = {"seq", "next", "history"}


def script(seed):
    """Each step is a sender, its command if it sets no limits, and its command if it does."""
    draw, rfqs, queue = random.Random(seed), [], []
    for number in range(30):
        terms = {
            "id": f"n{number}",
            "series": draw.choice(SYMBOLS),
            "quantity": draw.randint(10, 40),
        }
        side = draw.choice(["buy", "sell"])
        limit = {"limit": LIMIT, "all_or_none": draw.random() < 0.3}
        kind = draw.choice(["rfq", "execute", "order", "order", "official"]) if rfqs else "rfq"
        if kind == "rfq":
            sender = draw.choice(REQUESTERS)
            rfqs.append((sender, terms["id"], side))
            queue.append({"type": "accept_rfq", "account": sender, "id": terms["id"]})
            plain = {"type": "submit_rfq", "side": side, **terms}
            yield sender, plain, plain | limit if number % 3 != 1 else plain
        elif kind == "execute":
            sender, id, side = draw.choice(rfqs)
            yield sender, None, {"type": "execute_rfq", "id": id, "side": side, **limit}
        elif kind == "order":
            order = {"type": "place_order", "side": side, "price": draw.randint(2, 9), **terms}
            yield draw.choice("cde"), order, order
        elif queue and draw.random() < 0.7:
            accept = queue.pop(0)
            yield "official", accept, accept
        else:
            for name in ("halt", "resume"):
                command = {"type": name, "product": "LE"}
                yield "official", command, command


def without_varying(value):
    if isinstance(value, dict):
        return {key: without_varying(each) for key, each in value.items() if key not in VARYING}
    return [without_varying(each) for each in value] if isinstance(value, list) else value


async def every_route(venue, account):
    """Whatever GET routes the venue has, so that one added later is covered too."""
    paths = (await venue.get(account, "/openapi.json"))["paths"]
    reports = [each["name"] for each in (await venue.get(account, "/v1/reports"))["reports"]]
    values = {"{series}": SYMBOLS, "{name}": reports, "{id}": ["n0"]}
    found = {}
    for path in [each for each in paths if "get" in paths[each] and each.startswith("/v1/")]:
        # These are samples, taken by the real clock, of the books that are compared here.
        if path.endswith("/best-prices"):
            continue
        blank = next((each for each in values if each in path), "")
        for url in [path.replace(blank, value) for value in values[blank]] if blank else [path]:
            response = await venue.http.get(url, headers=bearer(account))
            found[url] = [response.status_code, decode_json(response.content)]
    found["search"] = await venue.get(account, "/v1/events", search=LIMIT)
    return found


async def dry_runs(venue, account):
    terms = {"id": "dry", "quantity": 50}
    commands = [
        {"type": type, "series": series, "side": side, field: "5", **terms}
        for type, field in (("place_order", "price"), ("submit_rfq", "limit"))
        for series in SYMBOLS
        for side in ("buy", "sell")
    ]
    return [(await venue.post(account, each, "/v1/dry-run")).json() for each in commands]


async def run_interval(folder, seed, with_limits):
    """All that the others get, and the events of the requester's member."""
    settings = venue_settings(ACCOUNTS, acceptance="official" if seed % 2 else "automatic")
    async with serving(folder, settings) as venue, AsyncExitStack() as stack:
        await venue.settle()
        streams = {name: await stack.enter_async_context(venue.stream(name)) for name in OTHERS}
        seen = [await stream.so_far() for stream in streams.values()]
        for sender, plain, limited in script(seed):
            if command := limited if with_limits else plain:
                answer = await venue.post(sender, command)
                assert answer.status_code == 200, answer.text
                seen += [answer.json()] * (sender in OTHERS)
            for stream in streams.values():
                frames = await stream.so_far()
                books = [book for frame in frames for book in frame["books"]]
                seen.append([bool(frames), events_in(frames), books])
        for name in OTHERS:
            async with venue.stream(name) as joining:
                seen.append(await joining.next("snapshot"))
            seen += await every_route(venue, name), await dry_runs(venue, name)
        drop_copy = await venue.get("firm", "/v1/events", type="rfq_limit_set")
    return without_varying(seen), drop_copy["events"]


@pytest.mark.parametrize("seed", range(3))
async def test_others_get_the_same_with_and_without_a_limit(tmp_path, seed):
    plain, none_set = await run_interval(tmp_path / "plain", seed, with_limits=False)
    limited, limits_set = await run_interval(tmp_path / "limited", seed, with_limits=True)
    assert none_set == []
    assert {(each["account"], each["limit"]) for each in limits_set} == {("a", LIMIT)}
    assert "'phase': 'interval'" in str(plain)
    for without, with_limits in zip(plain, limited, strict=True):
        assert with_limits == without


async def test_a_limit_that_gets_nothing_in_an_open_series_shows_nothing(tmp_path):
    async with serving(tmp_path) as venue:
        await venue.open()
        await venue.do("a", "submit_rfq", id="r", series=CALL, quantity=20)
        async with venue.stream("c") as stream:
            await stream.so_far()
            rfqs = await venue.get("c", "/v1/rfqs")
            events = await venue.do("a", "execute_rfq", id="r", side="buy", limit=LIMIT)
            assert events[-1]["reason"] == "unfilled"
            assert await stream.so_far() == []
        assert (await venue.get("c", "/v1/rfqs"))["rfqs"] == rfqs["rfqs"]
        assert (await venue.get("a", "/v1/rfqs"))["rfqs"][-1]["executed"]
