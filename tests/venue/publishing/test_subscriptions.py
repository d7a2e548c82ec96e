import asyncio
import random

import pytest

from flexengine.core.codec import decode_events
from flexengine.core.setup import VENUE
from flexengine.venue.errors import Dropped
from flexengine.venue.settings import Throttle
from tests.support.desk import make_setup
from tests.support.flow import flow_setup
from tests.support.full_flow import FullFlow
from tests.support.venues import (
    do,
    every_book,
    history,
    make_venue,
    open_series,
    order,
    turns,
    types,
    until,
)


def events_of(updates):
    assert all(decode_events(each.events_json) == each.events for each in updates)
    return [event for each in updates for event in each.events]


@pytest.mark.parametrize("seed", range(3))
async def test_over_a_random_day_each_stream_equals_its_history_and_the_books(seed):
    accounts = ["a", "b", "d", "official"]
    async with make_venue(setup=flow_setup(seed), start="2027-01-12 06:00") as venue:
        streams = {name: await venue.subscribe(name, strategies=True) for name in accounts}
        updates, chance = {name: [] for name in accounts}, random.Random(seed)
        for command, sender, time in FullFlow(venue.engine, seed).day(venue.now().date(), 400):
            venue.clock.set(max(time, venue.now()))
            if sender != VENUE:
                venue.execute(sender, command)
            if chance.random() < 0.2:
                books = await venue.read(every_book)
                for name, stream in streams.items():
                    updates[name] += stream.drain()
                held = {book.series: book for each in updates["d"] for book in each.books}
                for symbol, book in books.items():
                    if book.bids or book.asks or symbol in held:
                        assert held[symbol] == book
        await venue.commit()
        for name, stream in streams.items():
            recorded = await history(venue, name, strategies=True)
            assert events_of(updates[name] + stream.drain()) == recorded


async def test_a_snapshot_and_what_follows_it_miss_nothing_and_double_nothing():
    async with make_venue() as venue:
        await open_series(venue)
        joining = []
        for n in range(30):
            last = venue.submit("a", [order(f"o{n}")])
            joining.append(asyncio.create_task(venue.subscribe("a")))
            await turns(n % 3)
        await last
        for stream in await asyncio.gather(*joining):
            seen = [*stream.snapshot.orders, *events_of(stream.drain())]
            assert [each.id for each in seen] == [f"o{n}" for n in range(30)]


async def test_subscribers_that_see_the_same_share_one_encoding():
    async with make_venue() as venue:
        await open_series(venue)
        streams = [await venue.subscribe(n) for n in ("a", "a", "c", "d", "official", "clearing")]
        await asyncio.gather(
            venue.submit("a", [order("o")]), venue.submit("b", [order("o", "sell")])
        )
        a, also_a, c, d, official, clearing = [await anext(stream) for stream in streams]
    assert a.events_json is also_a.events_json
    assert c.events_json is d.events_json
    assert official.events_json is clearing.events_json
    assert a.books_json is official.books_json
    assert (types(a.events), types(c.events)) == (["order_accepted", "trade"], ["trade"])


async def test_a_conflated_book_still_arrives_with_no_more_traffic():
    async with make_venue() as venue:
        await open_series(venue)
        stream, books = await venue.subscribe("c"), []
        for n in range(200):
            await do(venue, "a", order(f"o{n}", price=n + 1))

        def is_whole():
            books.extend(book for update in stream.drain() for book in update.books)
            return len(books[-1].bids) == 200

        await until(is_whole)
    assert len(books) < 200


async def test_a_slow_reader_is_dropped_with_bounded_memory_and_resumes():
    async with make_venue(throttle=Throttle(max_unread_bytes=20_000)) as venue:
        await open_series(venue)
        slow, quick = await venue.subscribe("a"), await venue.subscribe("a")
        start, read, most = slow.snapshot.seq, [], 0
        for n in range(150):
            await do(venue, "a", order(f"o{n}"))
            read += quick.drain()
            most = max(most, slow.unread_bytes)
        assert 20_000 < most < 21_000
        assert slow.unread_bytes == 0
        with pytest.raises(Dropped) as raised:
            await anext(slow)
        assert raised.value.reason == "slow_reader"

        resumed = await venue.subscribe("a")
        await do(venue, "a", order("more"))
        missed = await history(venue, "a", after=start, before=resumed.snapshot.seq + 1)
        assert missed + events_of(resumed.drain()) == events_of(read + quick.drain())


async def test_a_stream_ends_when_its_account_may_no_longer_see_the_same():
    cleared = {"firm": {"role": "member"}, "a": {"member": "firm"}}
    async with make_venue(setup=make_setup(cleared)) as venue:
        await open_series(venue)
        firm, other = await venue.subscribe("firm"), await venue.subscribe("b")
        assert await do(venue, "a", order("copied")) == (await anext(firm)).events
        await venue.configure(make_setup({"firm": {"role": "member"}}))
        await do(venue, "a", order("private"))
        with pytest.raises(Dropped, match="settings have changed"):
            await anext(firm)
        assert not other.dropped.done()
