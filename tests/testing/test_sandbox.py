import asyncio
from functools import partial

import pytest

from flexengine.client import InputError, MarketMaker, Refused
from flexengine.testing import Sandbox
from tests.support.desk import CALL, moment

STANDARD = "LEG27-20270205-230-C-A"


@pytest.mark.venue(start="2027-01-12 08:00")
async def test_bots_respond_between_the_timers_of_one_advance(venue):
    await venue.start_bot("mm1", MarketMaker().run)
    ranch = await venue.connect("ranch")
    await ranch.submit_rfq(id="r", series=CALL, quantity=20, side="buy", price=3)
    assert venue.now == moment("2027-01-12 08:00")
    await venue.advance(hours=1)
    trade = await anext(event async for event in ranch.events() if event.type == "trade")
    assert (trade.source, trade.time) == ("opening", moment("2027-01-12 08:45"))
    assert ranch.now == venue.now == moment("2027-01-12 09:00")


async def test_it_waits_for_slow_bots_that_answer_each_other(venue):
    async def outbid(client, parity):
        async for _ in client.updates():
            await asyncio.sleep(0.01)
            best = book.bids[0][0] if (book := client.book(STANDARD)) else 99
            if best < 6 and best % 2 == parity and best + 1 not in [o.price for o in client.orders]:
                await client.place_order(
                    id=client.new_id(), series=STANDARD, side="buy", quantity=1, price=best + 1
                )

    for parity, name in enumerate(["even", "odd"]):
        await venue.start_bot(name, partial(outbid, parity=parity))
    ranch = await venue.connect("ranch")
    await ranch.place_order(id="x", series=STANDARD, side="buy", quantity=1, price=1)
    assert ranch.book(STANDARD).bids[0][0] == 6


async def test_what_a_bot_raises_reaches_the_test(venue):
    async def careless(client):
        async for _ in client.events():
            await client.cancel_order(id="none")

    await venue.start_bot("mm1", careless)
    with pytest.raises(Refused, match="unknown_order"):
        await venue.official.halt(product="LE")


@pytest.mark.venue(timeout_seconds=0.05)
async def test_a_stuck_bot_is_named(venue):
    with pytest.raises(AssertionError, match="mm1's bot has not come back"):
        await venue.start_bot("mm1", lambda client: asyncio.Event().wait())


async def test_settlements_may_come_from_a_file(tmp_path):
    (tmp_path / "prices.csv").write_text("symbol,settle\nLEG27,241.5\n")
    async with Sandbox(settlements="prices.csv", folder=tmp_path) as venue:
        future = venue.official.future("LEG27")
    assert (str(future.settlement), str(future.settled_on)) == ("241.5", "2027-01-11")


async def test_the_clock_does_not_go_back(venue):
    with pytest.raises(InputError, match="the clock moves forward"):
        await venue.advance(minutes=-1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"aceptance": "official"}, "did you mean 'acceptance'"),
        ({"settlements": ["LEG27"]}, "settlements: should be prices by future, or the path"),
        ({"settlements": "absent.csv"}, "absent.csv"),
        ({"accounts": ["mm1"]}, "accounts: should be a mapping"),
        ({"start": "noon"}, "start: should be a valid datetime"),
        ({"settlements": {"LEG27": 230.5}}, "a binary float is not exact"),
    ],
)
async def test_bad_options_are_named(options, message):
    with pytest.raises(InputError, match=message):
        await Sandbox(**options).__aenter__()
