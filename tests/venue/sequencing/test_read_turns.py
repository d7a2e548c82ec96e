import asyncio
import time

from flexengine.venue.publishing.history import Search
from flexengine.venue.sequencing import read_turns
from tests.support.venues import MemoryJournal, do, make_venue, open_series, order, turns


async def test_a_flood_of_reads_holds_up_no_command_and_no_other_accounts_read():
    async with make_venue() as venue:
        await open_series(venue)
        flood = asyncio.gather(*(venue.read(len_of_orders, account="a") for _ in range(200)))
        await turns(2)
        await do(venue, "b", order("o"))
        assert await venue.read(len_of_orders, account="b") == 1
        assert not flood.done()
        assert (await flood).count(0) < 10


def len_of_orders(view):
    return len(view.orders())


async def test_a_costly_read_makes_its_own_account_rest_and_no_other(monkeypatch):
    def costly(_):
        began = time.thread_time()
        while time.thread_time() < began + 0.02:
            pass

    monkeypatch.setattr(read_turns, "_REST_RATIO", 100_000)
    async with make_venue() as venue:
        await venue.read(costly, account="a")
        resting = asyncio.create_task(venue.read(len_of_orders, account="a"))
        await turns()
        await venue.read(len_of_orders, account="b")
        assert not resting.done()
        resting.cancel()


async def test_a_read_that_nobody_waits_for_is_never_made():
    journal, looked = MemoryJournal(), []
    async with make_venue(journal) as venue:
        journal.gate.clear()
        venue.submit("a", [order("o")])
        await turns()
        abandoned = asyncio.create_task(venue.read(looked.append, account="a"))
        await turns()
        abandoned.cancel()
        journal.gate.set()
        await venue.commit()
    assert looked == []


async def test_an_accounts_searches_read_one_page_at_a_time(monkeypatch):
    journal, at_once = MemoryJournal(), [0]
    read = journal.read

    async def counted(*arguments, **options):
        at_once.append(at_once[-1] + 1)
        await turns(2)
        at_once.append(at_once[-1] - 1)
        return await read(*arguments, **options)

    async with make_venue(journal) as venue:
        await open_series(venue)
        for name in "ab":
            await do(venue, name, order("o"))
        monkeypatch.setattr(journal, "read", counted)
        found = await asyncio.gather(*(venue.history(name, Search(), limit=99) for name in "aaab"))
    assert max(at_once) == 2
    assert found[0] == found[2] != []
