"""Strategies through a served venue: with this client, and beside the first release's."""

import asyncio
import json
import sys
from decimal import Decimal

import pytest

from flexengine.client import InputError, fair_value, strategies
from tests.support import released

PUT, CALL = "LEG27-20270120-225-P-E", "LEG27-20270120-235-C-E"
FENCE = strategies.fence("LEG27", "2027-01-20", put=225, call=235)
HEDGED_PUT = strategies.option("LEG27", "2027-01-20", "P", 225).hedged("0.35", 230)

# Runs the first release's README bot as a trader, and watches as a member, until stdin closes.
RELEASED_PROGRAM = """
import asyncio, json, re, sys
from pathlib import Path
import flexengine
from flexengine.client import Client

readme = (Path(flexengine.__file__).parents[1] / "README.md").read_text(encoding="utf-8")
bot = {"__name__": "readme"}
exec(re.search(r"```python\\n(.*?)```", readme, re.DOTALL)[1], bot)

async def watch(member):
    async for event in member.events():
        if series := getattr(event, "series", None):
            member.product(series)

async def main(url, trader_token, member_token):
    async with Client(url, trader_token) as trader, Client(url, member_token) as member:
        tasks = [asyncio.create_task(each) for each in (bot["make_markets"](trader), watch(member))]
        print(flexengine.__file__, flush=True)
        await asyncio.to_thread(sys.stdin.read)
        await asyncio.gather(trader.sync(), member.sync())
        assert not any(task.done() for task in tasks), tasks
        held = [[[p.account, p.symbol, p.quantity] for p in c.positions] for c in (trader, member)]
        print(json.dumps(held))

asyncio.run(main(*sys.argv[1:]))
"""


async def test_a_reversed_fence_trades_in_its_users_terms(venue):
    wanted = strategies.from_legs((1, CALL), (-1, PUT))
    packer = await venue.connect("packer", strategies=True)
    maker = await venue.connect("mm1", strategies=True)
    await packer.submit_rfq(id="r", **wanted.fields(quantity=20))
    await maker.place_order(id="o", **wanted.fields(side="sell", quantity=30, price="0.2"))
    assert wanted.own_book(packer.book(wanted.symbol)).asks == [(Decimal("0.2"), 30)]
    assert (await packer.fetch_strategy(wanted.symbol)).phase == "interval"

    await packer.execute_rfq(id="r", **wanted.translate(side="buy", limit="0.5"))
    await venue.advance(minutes=5)
    assert (packer.position(CALL), packer.position(PUT)) == (20, -20)
    assert [order.remaining for order in maker.orders] == [10]
    (fill,) = map(wanted.own_event, await packer.fetch_events("strategy_trade"))
    assert (fill.buyer, fill.price, fill.premium) == ("packer", Decimal("0.2"), 1600)


async def test_a_client_that_has_not_asked_for_strategies_is_told_how(venue):
    ranch = await venue.connect("ranch")
    with pytest.raises(InputError, match="strategies=True"):
        await ranch.submit_rfq(id="r", series=FENCE.symbol, quantity=20)


async def test_a_strategys_fair_value_is_that_of_its_legs(venue):
    ranch = await venue.connect("ranch", strategies=True)
    put, call = fair_value(ranch, PUT), fair_value(ranch, CALL)
    assert fair_value(ranch, FENCE.symbol) == (put.value - call.value, put.delta - call.delta)
    assert fair_value(ranch, HEDGED_PUT.symbol) == (put.value, put.delta + 0.35)
    assert fair_value(ranch, f"B1:{PUT}_B1:LEJ27-20270312-225-P-E") is None

    venues = await ranch.fetch_value(FENCE.symbol)
    ours = fair_value(ranch, FENCE.symbol, rate=0)
    assert ours == pytest.approx((float(venues.value), float(venues.delta)), abs=1e-4)


@pytest.mark.venue(
    accounts={"fcm": {"role": "member"}, "old": {"member": "fcm"}, "ranch": {"member": "fcm"}}
)
async def test_the_released_client_stays_up_and_ends_with_the_venues_positions(venue):
    ranch, maker = [await venue.connect(name, strategies=True) for name in ("ranch", "mm1")]
    # The bot's account trades strategies too, on another connection.
    same_account = await venue.connect("old", strategies=True)
    arguments = venue.url, await venue.token("old"), await venue.token("fcm")
    pipe = asyncio.subprocess.PIPE
    program = await asyncio.create_subprocess_exec(
        sys.executable, "-c", RELEASED_PROGRAM, *arguments,
        env=released.environment(), stdin=pipe, stdout=pipe,
    )  # fmt: skip
    try:
        assert str(released.tree()) in (await program.stdout.readline()).decode()
        for strategy, seller, price in ((FENCE, maker, "-0.1"), (HEDGED_PUT, same_account, 1)):
            await ranch.submit_rfq(id=ranch.new_id(), **strategy.fields(quantity=40))
            await seller.place_order(
                id="o", **strategy.fields(side="sell", quantity=50, price=price)
            )
        await venue.advance(minutes=5)
        for strategy in (FENCE, HEDGED_PUT, HEDGED_PUT):
            bid = strategy.fields(side="buy", quantity=20, price=1)
            first, *_ = [
                e for e in await ranch.place_order(id=ranch.new_id(), **bid) if e.type == "trade"
            ]
        await venue.official.bust_trade(trade=first.trade)

        # The bot has heard the legs trade, and quotes them.
        async with asyncio.timeout(60):
            await anext(None async for _ in ranch.updates() if ranch.book(CALL).asks)
        await ranch.place_order(id="lift", series=CALL, side="buy", quantity=10, price=5)
    finally:
        printed, _ = await program.communicate(b"stop")

    assert program.returncode == 0
    trader, member = json.loads(printed.splitlines()[-1])
    held = [[each.account, each.symbol, each.quantity] for each in venue.official.positions]
    assert trader == [["old", "LEG27", -7], ["old", PUT, -20], ["old", CALL, -10]]
    assert trader == [row for row in held if row[0] == "old"]
    assert member == [row for row in held if row[0] in ("old", "ranch")]
