"""Turns are shared by the time that commands take. Here each takes a set time on a fake watch."""

import asyncio

import pytest

from flexengine.journal.verifying import verify
from flexengine.venue.errors import CommandFailed
from flexengine.venue.sequencing import runner, sequencer
from tests.support.desk import CALL
from tests.support.venues import (
    PUT,
    MemoryJournal,
    do,
    history,
    make_venue,
    open_series,
    order,
    poison,
    rfq,
    turns,
)

RFQ_SECONDS, ORDER_SECONDS = 300e-6, 3e-6


@pytest.fixture
def journal():
    return MemoryJournal()


@pytest.fixture
async def venue(journal, monkeypatch):
    async with make_venue(journal) as venue:
        await open_series(venue)

        def watch():
            rfqs = len(venue.engine.view.rfqs())
            return rfqs * RFQ_SECONDS + (venue.engine.seq - rfqs) * ORDER_SECONDS

        for module in (runner, sequencer):
            monkeypatch.setattr(module, "perf_counter", watch)
        yield venue
        monkeypatch.undo()


def rfqs(count, name="r"):
    return [rfq(f"{name}{n}") for n in range(count)]


async def test_an_order_overtakes_a_slow_list_which_still_gets_one_answer_in_order(venue, journal):
    before = venue.seq
    slow = venue.submit("a", rfqs(300))
    await turns(1)
    (accepted,) = await do(venue, "b", order("o"))
    assert (accepted.seq - before) * RFQ_SECONDS < 0.01
    assert not slow.done()

    answer = await slow
    assert [event.id for event in answer.events] == [f"r{n}" for n in range(300)]
    assert answer.counts == [1] * 300
    assert (await verify(journal, replay_all=True)).events == venue.seq


async def test_a_short_list_or_a_quick_one_runs_with_nothing_in_between(venue):
    lists = {"a": rfqs(20), "b": [order(f"o{n}") for n in range(300)], "c": [order("o")]}
    before = venue.seq
    await asyncio.gather(*(venue.submit(name, commands) for name, commands in lists.items()))
    senders = [event.account for event in await history(venue, after=before)]
    assert senders == ["a"] * 20 + ["b"] * 300 + ["c"]


async def test_two_floods_get_equal_time_and_not_equal_numbers_of_commands(venue):
    before = venue.seq
    costly = [venue.submit("a", [each]) for each in rfqs(100)]
    cheap = [venue.submit("b", [order(f"{n}.{m}") for m in range(20)]) for n in range(50)]
    await asyncio.gather(*costly, *cheap)
    senders = [event.account for event in await history(venue, after=before)]
    # The thousand orders take as long as ten RFQs.
    assert senders[:1_020].count("b") == 1_000


async def test_a_fault_in_a_later_slice_says_how_many_commands_were_run(venue):
    with pytest.raises(CommandFailed, match=r"only the first \d+ commands were run") as raised:
        await venue.submit("a", [*rfqs(50), poison()])
    kept = await history(venue, "a", accounts=["a"])
    assert f"first {len(kept)} " in str(raised.value)


async def test_a_retry_in_a_later_slice_gets_its_first_answer(venue):
    first = await do(venue, "a", rfq("again", series=PUT))
    answer = await venue.submit("a", [*rfqs(50), rfq("again", series=PUT)])
    assert answer.each[-1] == first
    assert {each[0].series for each in answer.each[:-1]} == {CALL}
