import asyncio
from collections import Counter
from datetime import date, timedelta

import pytest

from flexengine.client import Client, Refused
from flexengine.client.symbols import product_of
from flexengine.demo.app import OFFICIAL, TRADER, start_demo


async def until(demo, seen, wanted):
    async with asyncio.timeout(100):
        async for event in demo.watcher.events():
            seen.append(event)
            if wanted(event):
                return event


@pytest.mark.parametrize(
    ("asked", "opens"),
    [
        (date(2027, 1, 16), date(2027, 1, 19)),  # A Saturday, before a holiday.
        (date(2027, 11, 26), date(2027, 11, 26)),  # A short day, with dairy closed.
        (date(2027, 2, 26), date(2027, 2, 26)),  # The last day of a future, and of an option.
    ],
)
async def test_any_day_starts_with_a_queue_and_an_opening_trade(asked, opens):
    seen = []

    async def watch():
        await until(demo, seen, lambda e: e.type == "order_accepted" and e.account == "mm2")
        await demo.server.venue.advance(timedelta(minutes=5))
        await until(demo, seen, lambda event: event.type == "trade")

    async with start_demo(day=asked, speed=20, seed=1) as demo:
        await demo.run_until(watch())
    assert seen[-1].time.date() == opens
    assert "rfq_limit_set" in [event.type for event in seen]
    assert Counter(event.type for event in seen)["rfq_queued"] >= 4


async def test_it_goes_on_through_nights_expiries_and_an_officials_meddling():
    seen = []

    async def watch():
        venue = demo.server.venue
        async with Client(demo.server.url, demo.tokens[OFFICIAL]) as official:
            first = await until(demo, seen, lambda event: event.type == "trade")
            await official.halt(product="LE")
            await official.suspend_account(account="ranch")
        await venue.advance(timedelta(hours=7))
        monday = date(2027, 1, 11)
        await until(demo, seen, lambda e: e.type == "trade" and e.time.date() == monday)
        assert not any(event.type == "settlement_missing" for event in seen)
        # This leap outruns the settlements, and expiry waits until they have caught up.
        await venue.advance(timedelta(days=32))
        finished = ("exercised", "expired")
        await until(demo, seen, lambda e: e.type in finished and e.series == first.series)
        await until(demo, seen, lambda event: event.type == "trade")

    async with start_demo(day=date(2027, 1, 8), speed=200, seed=2) as demo:
        await demo.run_until(watch())
    asked = {product_of(event.series) for event in seen if event.type == "rfq_queued"}
    assert asked == {"LE", "HE", "LBS"}


async def test_it_has_a_skew_safeguards_and_hedgers_whose_strategies_trade():
    seen = []

    async def watch():
        venue = demo.server.venue
        await until(
            demo,
            seen,
            lambda e: e.type == "order_accepted" and e.account == "mm1" and "_S1:" in e.series,
        )
        await venue.advance(timedelta(minutes=5))
        await until(demo, seen, lambda event: event.type == "strategy_trade")
        smile = await venue.read(lambda view: view.smile("LEG27", date(2027, 2, 5)))
        assert smile.volatility_source == "settlements"
        assert smile.points[0].volatility > smile.points[-1].volatility
        async with Client(demo.url, demo.tokens[TRADER]) as visitor:
            with pytest.raises(Refused, match="confirm"):
                await visitor.submit_rfq(
                    id="slip", series="LEG27-20270120-230-P-E", quantity=10, side="buy", limit=45
                )

    async with start_demo(day=date(2027, 1, 12), speed=20, seed=1) as demo:
        await demo.run_until(watch())


async def test_a_future_stands_still_during_the_visitors_intervals():
    seen = []

    async def ask(visitor, put):
        await visitor.submit_rfq(id=put, series=put, quantity=10, side="buy")
        await until(demo, [], lambda e: e.type == "interval_started" and e.series == put)
        await until(demo, seen, lambda e: e.type == "interval_ended" and e.series == put)

    async def watch():
        await until(demo, [], lambda event: event.type == "trade")
        async with Client(demo.url, demo.tokens[TRADER]) as visitor:
            for strike in (220, 221, 222):
                await ask(visitor, f"LEG27-20270120-{strike}-P-E")
        await until(demo, [], lambda e: e.type == "futures_price_recorded" and e.future == "LEG27")

    async with start_demo(day=date(2027, 1, 12), speed=200, seed=1) as demo:
        await demo.run_until(watch())
    moved = {event.future for event in seen if event.type == "futures_price_recorded"}
    assert moved
    assert "LEG27" not in moved
