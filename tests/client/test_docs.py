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
