import asyncio
from datetime import timedelta

import pytest

from flexengine.core.engine import Engine
from flexengine.venue.publishing import snapshot_builder
from flexengine.venue.publishing.audience import EVERYTHING
from flexengine.venue.publishing.routing import EventGroup
from flexengine.venue.publishing.snapshot_builder import SnapshotBuilder
from tests.support.desk import make_setup, moment
from tests.support.flow import flow_setup
from tests.support.full_flow import FullFlow
from tests.support.venues import command, do, make_venue, order, rfq


def symbols(count):
    return [f"LEG27-20270120-{200 + number}.25-C-E" for number in range(count)]


def in_one_step(engine, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(snapshot_builder, "SLICE_SERIES", 1_000)
        return SnapshotBuilder(EVERYTHING).step(engine.view, engine.seq, engine.now)


@pytest.mark.parametrize("seed", range(3))
def test_one_built_in_slices_amid_trading_equals_one_built_at_once(seed, monkeypatch):
    monkeypatch.setattr(snapshot_builder, "SLICE_SERIES", 1)
    engine = Engine.start(flow_setup(seed), moment("2027-01-12 00:00"))
    flow, builder, compared = FullFlow(engine, seed), SnapshotBuilder(EVERYTHING), 0
    for day in (12, 13, 14, 15):
        for step in flow.day(engine.now.date().replace(day=day), 300):
            events = [event for event in engine.handle(*step) if event.seq]
            builder.note([EventGroup(events)], reconfigured=False)
            if snapshot := builder.step(engine.view, engine.seq, engine.now):
                assert snapshot == in_one_step(engine, monkeypatch)
                builder = SnapshotBuilder(EVERYTHING)
                compared += len(snapshot.series) > 2
    assert compared > 20


async def test_commands_are_answered_while_a_large_one_is_built(monkeypatch):
    monkeypatch.setattr(snapshot_builder, "SLICE_SERIES", 2)
    async with make_venue() as venue:
        await do(venue, "a", *(rfq(symbol, symbol) for symbol in symbols(40)))
        joining, placed = asyncio.create_task(venue.subscribe("b")), []
        while not joining.done():
            placed.append(f"o{len(placed)}")
            await do(venue, "b", order(placed[-1], series=symbols(1)[0]))
        stream = joining.result()
        later = [event for update in stream.drain() for event in update.events]
    assert len(placed) > 5
    assert [each.id for each in [*stream.snapshot.orders, *later]] == placed
    assert stream.snapshot.books[0].bids == [(2, 10 * len(stream.snapshot.orders))]


async def test_a_series_with_nothing_in_it_is_left_out_until_it_is_requested_again():
    requested, quoted, withdrawn = names = symbols(3)
    async with make_venue() as venue:
        await do(venue, "a", *(rfq(symbol, symbol) for symbol in names))
        await do(venue, "b", order("bid", series=quoted))
        await do(venue, "a", *(command("cancel_rfq", id=each) for each in (quoted, withdrawn)))
        await venue.advance(timedelta(minutes=5))
        stream = await venue.subscribe("c")
        await do(venue, "a", rfq("again", withdrawn))
        await venue.commit()
        later = [book for update in stream.drain() for book in update.books]
    assert [each.series for each in stream.snapshot.series] == [requested, quoted]
    assert [each.series for each in stream.snapshot.books] == [requested, quoted]
    assert [(book.series, book.phase) for book in later] == [(withdrawn, "open")]


async def test_a_series_with_only_a_queued_rfq_is_shown_to_those_who_see_the_rfq():
    async with make_venue(setup=make_setup(acceptance="official")) as venue:
        await do(venue, "a", rfq())
        streams = [await venue.subscribe(name) for name in ("a", "official", "b")]
    assert [len(stream.snapshot.series) for stream in streams] == [1, 1, 0]
