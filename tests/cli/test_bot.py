import asyncio
import os
import signal
import sys
from asyncio.subprocess import PIPE
from contextlib import asynccontextmanager

from tests.client.test_docs import first
from tests.support.desk import CALL


@asynccontextmanager
async def connected(venue, account, *args):
    access = {"FLEXENGINE_URL": venue.url, "FLEXENGINE_TOKEN": await venue.token(account)}
    process = await asyncio.create_subprocess_exec(
        sys.executable, "-m", "flexengine", *args, env=os.environ | access, stdout=PIPE, stderr=PIPE
    )
    try:
        assert venue.url.encode() in await process.stderr.readline()
        yield process
    finally:
        if process.returncode is None:
            process.kill()
        await process.wait()


async def test_the_bot_trades_on_the_tape_and_leaves_no_quote_behind(venue):
    ranch = await venue.connect("ranch")
    async with (
        connected(venue, "mm1", "bot", "--size", "40", "--products", "le,HE") as bot,
        connected(venue, "watcher", "tape", "leg27", "--trades", "--count", "1") as tape,
    ):
        await ranch.submit_rfq(id="r1", series=CALL, quantity=20, side="buy", price="2.6")
        await first(ranch, lambda update: any(book.responses for book in update.books))
        await venue.advance(minutes=5)
        printed, _ = await tape.communicate()
        assert printed.decode().startswith(f"08:50:00  Trade 1: 20 {CALL} at 1.7, premium")
        assert b"RFQ 1 accepted" in await bot.stdout.readline()
        assert b"sold by mm1" in await bot.stdout.readline()
        bot.send_signal(signal.SIGINT)
        assert await bot.communicate() == (b"", b"")
        assert (bot.returncode, tape.returncode) == (0, 0)
    await first(ranch, lambda _: not (ranch.book(CALL).bids or ranch.book(CALL).asks))
