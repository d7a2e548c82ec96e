import asyncio

import pytest

from flexengine.journal import JournalError, journal_at
from flexengine.journal.copying import back_up, move
from flexengine.journal.store import Interrupted
from flexengine.journal.verifying import verify
from tests.support.venues import MemoryJournal, do, history, make_venue, open_series, order


async def trade_a_day(place):
    async with make_venue(place, secret_seed=True) as venue:
        await open_series(venue)
        await do(venue, "a", order("bid"), order("more"))
        await do(venue, "b", order("ask", "sell"))
        day = venue.now().date()
        await venue.advance(venue.now().replace(day=13) - venue.now())
        return day, await history(venue), await venue.closing(day), venue.engine.setup.seed


async def test_a_backup_under_load_holds_all_that_was_answered_before_it(place, tmp_path):
    async with make_venue(place, snapshot_every=50) as venue:
        await open_series(venue)
        for n in range(40):
            await do(venue, "a", order(f"before{n}"))
        answered = await history(venue)
        copying = asyncio.create_task(back_up(journal_at(place), journal_at(tmp_path / "copy")))
        for n in range(2_000):
            await do(venue, "a", order(f"during{n}"))
            if copying.done():
                break
        head, everything = await copying, await history(venue)
    async with journal_at(tmp_path / "copy") as copy:
        assert (await verify(copy, replay_all=True)).snapshots > 0
    async with make_venue(tmp_path / "copy") as restored:
        assert await history(restored) == everything[: head.seq]
        assert head.seq >= len(answered)


async def test_a_move_takes_everything_and_bars_the_old_journal(place, tmp_path):
    old = tmp_path / "old"
    day, events, closing, seed = await trade_a_day(old)
    await move(journal_at(old), journal_at(place))
    async with make_venue(place, secret_seed=True) as venue:
        await venue.wait_ready()
        assert await history(venue) == events
        assert await venue.closing(day) == closing
        assert venue.engine.setup.seed == seed
    with pytest.raises(JournalError, match="was moved to") as raised:
        await make_venue(old).start()
    assert "flex:" not in str(raised.value)
    with pytest.raises(JournalError, match="was moved to"):
        await move(journal_at(old), journal_at(tmp_path / "third"))


async def test_a_running_venue_cannot_be_moved(tmp_path):
    async with make_venue(tmp_path / "old"):
        with pytest.raises(JournalError, match="in use by a running venue"):
            await move(journal_at(tmp_path / "old"), journal_at(tmp_path / "new"))


async def test_a_copy_never_overwrites_a_journal():
    source = MemoryJournal()
    await trade_a_day(source)
    with pytest.raises(JournalError, match="already holds a journal"):
        await back_up(source, source.copy())


async def can_be_served(journal):
    try:
        await journal.check_not_barred()
    except JournalError:
        return False
    return bool(journal.records)


async def test_a_move_cut_short_at_any_write_leaves_one_journal_at_most_and_can_be_run_again():
    original = MemoryJournal()
    await trade_a_day(original)
    for cut_at in range(1_000):
        source, target, boundaries = original.copy(), MemoryJournal(), iter(range(1_000))

        def cut(side, boundaries=boundaries, cut_at=cut_at):
            if next(boundaries) == cut_at:
                raise Interrupted("cut short")

        source.at_boundary = target.at_boundary = cut
        try:
            await move(source, target)
            break
        except Interrupted:
            pass
        if not await can_be_served(target):
            await move(source, target)
        assert (await can_be_served(source), await can_be_served(target)) == (False, True)
        assert (target.records, target.rows) == (original.records, original.rows)
    assert cut_at > 10


async def test_a_backup_has_a_snapshot_though_the_venue_drops_them_meanwhile():
    source, target = MemoryJournal(), MemoryJournal()
    await trade_a_day(source)
    saved = dict(source.saved)
    target.at_boundary = lambda _: target.records and source.saved.clear()
    await back_up(source, target)
    assert target.saved == saved != {}
