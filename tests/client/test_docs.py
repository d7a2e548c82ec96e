"""The examples in docs/bots.md, and the market maker in README.md, run as they are printed."""

import asyncio
import os
import re
import sys
from pathlib import Path

import pytest

from tests.support.desk import CALL

ROOT = Path(__file__).parents[2]


def example(page, containing):
    blocks = re.findall(r"```\w+\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)
    found = [block for block in blocks if containing in block]
    assert len(found) == 1, f"{page} should have one example with '{containing}'"
    return found[0]


async def first(client, wanted):
    async with asyncio.timeout(60):
        return await anext(update async for update in client.updates() if wanted(update))


@pytest.mark.parametrize("page", ["docs/bots.md", "README.md"])
async def test_the_short_market_maker_trades(venue, page):
    source = example(page, "async def make_markets")
    assert len(source.splitlines()) <= 25
    ranch = await venue.connect("ranch")
    access = {"FLEXENGINE_URL": venue.url, "FLEXENGINE_TOKEN": await venue.token("mm1")}
    maker = await asyncio.create_subprocess_exec(
        sys.executable, "-c", source, env=os.environ | access
    )
    try:
        await first(
            venue.official, lambda u: "cancel_on_disconnect_set" in [e.type for e in u.events]
        )
        await ranch.submit_rfq(id="r1", series=CALL, quantity=20, side="buy", price="2.6")
        await first(ranch, lambda update: any(book.responses for book in update.books))
        await venue.advance(minutes=5)
        assert venue.official.position(CALL, account="mm1") == -20
    finally:
        maker.kill()
        await maker.wait()
    await first(ranch, lambda _: not ranch.book(CALL).bids)


def definitions(containing):
    names = {"__name__": "example"}
    exec(example("docs/bots.md", containing), names)
    return names


@pytest.mark.venue(settlements={"LEJ27": 232}, safeguards=True)
async def test_the_second_maker_follows_the_future_and_sells_the_spread(venue):
    maker, buyer = definitions("follow_the_market"), definitions("buy_the_spread")
    await venue.start_bot("mm1", maker["follow_the_market"], strategies=True)
    ranch, spread = await venue.connect("ranch", strategies=True), buyer["spread"]
    await buyer["buy_the_spread"](ranch)
    ((first_offer, _),) = spread.own_book(ranch.book(spread.symbol)).asks
    await venue.clearing.record_futures_price(future="LEJ27", price=234)
    assert spread.own_book(ranch.book(spread.symbol)).asks[0][0] < first_offer
    await venue.advance(minutes=5)
    assert [ranch.position(leg.series) for leg in spread.legs] == [20, -20]


async def test_the_script_buys_its_put_and_prints_a_statement(venue, tmp_path):
    await venue.start_bot("mm1", definitions("async def make_markets")["make_markets"])
    access = {"FLEXENGINE_URL": venue.url, "FLEXENGINE_TOKEN": await venue.token("ranch")}
    source, pipe = example("docs/bots.md", "with SyncClient"), asyncio.subprocess.PIPE
    script = await asyncio.create_subprocess_exec(
        sys.executable, "-c", source, cwd=tmp_path, env=os.environ | access, stdout=pipe
    )
    await first(venue.official, lambda update: any(book.responses for book in update.books))
    await venue.advance(minutes=5)
    printed, _ = await script.communicate()
    assert printed.split()[-3:-1] == [b"LEG27-20270203-227.5-P-E", b"20"]
