"""Strategy symbols reach only those who ask. Everyone else sees the legs."""

import re
from collections import Counter
from datetime import timedelta

import pytest

from flexengine.core.codec import encode
from flexengine.core.setup import VENUE
from tests.support.desk import CALL, of_type
from tests.support.flow import flow_setup
from tests.support.full_flow import FullFlow
from tests.support.venues import command, do, history, make_venue, order, rfq, types

PUT = "LEG27-20270120-225.25-P-E"
FENCE = f"B1:{PUT}_S1:{CALL}"
STRATEGY_SYMBOL = re.compile(rb'"series":"[BS]\d+:')


@pytest.fixture
async def venue():
    """`a` has bought 10 fences from `b`, who still offers 10."""
    async with make_venue() as venue:
        settlement = command("set_settlement", future="LEG27", price=230, date="2027-01-11")
        await do(venue, "clearing", settlement)
        await do(venue, "a", rfq(series=FENCE))
        await venue.advance(timedelta(minutes=5))
        await do(venue, "b", order("offer", "sell", "-0.5", 20, FENCE))
        await do(venue, "a", order("bid", "buy", "-0.5", 10, FENCE))
        yield venue


async def test_a_snapshot_has_strategies_only_if_its_reader_asks(venue):
    plain = (await venue.subscribe("b")).snapshot
    assert not STRATEGY_SYMBOL.search(encode(plain))
    assert [(each.symbol, each.quantity) for each in plain.positions] == [(PUT, -10), (CALL, 10)]
    asked = (await venue.subscribe("b", strategies=True)).snapshot
    assert asked.series == plain.series
    assert [each.series for each in asked.strategies + asked.orders + asked.rfqs] == [FENCE] * 3
    assert [book.series for book in asked.books] == [FENCE, PUT, CALL]
    assert [(fill.buyer, fill.seller) for fill in asked.strategy_trades] == [(None, "b")]


async def test_naming_a_strategy_in_a_command_is_asking_to_see_it_in_the_answer(venue):
    events = await do(venue, "c", order("bid", "buy", "-0.5", 10, FENCE))
    assert types(events) == ["order_accepted", "strategy_trade", "trade", "trade"]
    assert types(await history(venue, "c", after=events[0].seq - 1)) == ["trade", "trade"]


def positions_after(events, account):
    """As a program that knows nothing of strategies keeps them."""
    held = Counter()
    for event in events:
        if event.type in ("trade", "trade_busted"):
            bought = (event.buyer == account) - (event.seller == account)
            held[event.series] += bought * event.quantity * (1 if event.type == "trade" else -1)
        elif event.type == "futures_position_set" and event.account == account:
            held[event.future] = event.quantity
    return {symbol: quantity for symbol, quantity in held.items() if quantity}


@pytest.mark.parametrize("seed", range(3))
async def test_over_a_random_day_those_who_do_not_ask_end_with_the_right_positions(seed):
    async with make_venue(setup=flow_setup(seed), start="2027-01-12 06:00") as venue:
        streams = {name: await venue.subscribe(name) for name in ("a", "d", "e", "official")}
        for sent, sender, time in FullFlow(venue.engine, seed).day(venue.now().date(), 600):
            venue.clock.set(max(time, venue.now()))
            if sender != VENUE:
                venue.execute(sender, sent)
        positions = await venue.read(lambda view: view.positions())
        assert of_type(await history(venue), "strategy_trade")
        for name, stream in streams.items():
            updates = stream.drain()
            sent = b"".join(update.events_json + update.books_json for update in updates)
            assert not STRATEGY_SYMBOL.search(sent)
            events = [event for update in updates for event in update.events]
            own = {each.symbol: each.quantity for each in positions if each.account == name}
            assert positions_after(events, name) == own
