"""The contract that both stores keep."""

import asyncio
import random
from datetime import timedelta

import pytest

from flexengine.journal import JournalError, journal_at
from flexengine.journal.records import ORIGIN, Snapshot, microseconds
from flexengine.journal.store import PAGE_BYTES, PAGE_RECORDS, Changes, Interrupted
from tests.support.desk import moment

START = moment("2027-01-12 09:00")


@pytest.fixture
async def journal(place):
    journal = journal_at(place)
    await journal.open(create=True)
    assert await journal.lead()
    yield journal
    await journal.close()


def chain(seqs, events=b"[]"):
    records = [ORIGIN]
    for second, seq in enumerate(seqs):
        time = START + timedelta(seconds=second)
        records.append(records[-1].followed_by(seq, time, b"[]", events))
    return records[1:]


def changes(rows=(), delete=()):
    made = Changes()
    for prefix in delete:
        made.delete(prefix)
    for key, value in dict(rows).items():
        made.put(key, value)
    return made


async def take_lead(journal):
    """A server frees a lock a moment after its session ends."""
    async with asyncio.timeout(30):
        while not await journal.lead():  # noqa: ASYNC110
            await asyncio.sleep(0.01)


async def test_a_new_journal_is_empty(journal):
    assert await journal.head() == ORIGIN
    assert await journal.read(1, 10) == []
    assert await journal.find("seq", 1) == 1
    assert await journal.state() == (0, {})
    assert await journal.snapshot(10) is None


async def test_opening_does_not_create_one_unless_asked(place):
    with pytest.raises(JournalError, match="there is no journal"):
        await journal_at(place).open()


async def test_another_process_reads_what_was_appended(journal, place):
    records = chain([0, 3, 4], events=bytes(range(256)))
    await journal.append(records[:1], Changes())
    await journal.append(records[1:], Changes())
    async with journal_at(place) as other:
        assert await other.read(1, 3) == records
        assert await other.read(2, 9, backwards=True) == [records[2], records[1]]
        assert await other.head() == records[2]
        assert (await other.record(2)).time == START + timedelta(seconds=1)


async def test_find_gives_the_first_record_that_reaches_a_value(journal):
    await journal.append(chain([0, 3, 3, 3, 7]), Changes())
    assert [await journal.find("seq", seq) for seq in (0, 1, 3, 4, 7, 8)] == [1, 2, 2, 5, 5, 6]
    assert await journal.find("microseconds", microseconds(START) + 1) == 2


@pytest.mark.parametrize(
    ("count", "size", "first_page"),
    [(PAGE_RECORDS + 1, 2, PAGE_RECORDS), (5, PAGE_BYTES // 2, 2), (2, PAGE_BYTES * 2, 1)],
)
async def test_a_page_is_bounded_but_never_empty(journal, count, size, first_page):
    records = chain(range(count), events=b"x" * size)
    await journal.append(records, Changes())
    assert await journal.read(1, count) == records[:first_page]
    assert await journal.read(1, count, backwards=True) == records[::-1][:first_page]
    assert [each async for page in journal.pages(ORIGIN, count) for each in page] == records


async def test_rows_are_put_replaced_and_deleted_by_prefix(journal):
    first, second = chain([0, 0])
    rows = {"a/1": b"1", "a/é": b"2", "a/%": b"", "a0": b"3", "B": b"\0"}
    await journal.append([first], changes(rows))
    assert list((await journal.state())[1].items()) == sorted(rows.items())
    assert await journal.state("a/%", "a/1") == (1, {"a/%": b"", "a/1": b"1"})
    await journal.append([second], changes({"a/1": b"new", "B": b"new"}, delete=["a/"]))
    assert await journal.state() == (2, {"B": b"new", "a/1": b"new", "a0": b"3"})


async def test_an_append_is_all_or_nothing_and_a_failure_ends_writing(journal):
    first, second = chain([0, 1])
    await journal.append([first], Changes())
    with pytest.raises(Interrupted):
        await journal.append([second, first], changes({"key": b"value"}))
    with pytest.raises(Interrupted):
        await journal.append([second], Changes())
    assert await journal.state() == (1, {})


async def test_one_leads_at_a_time_and_only_that_one_writes(journal, place):
    first, second = chain([0, 1])
    async with journal_at(place) as other:
        assert not await other.lead()
        with pytest.raises(Interrupted):
            await other.append([first], Changes())
        await journal.resign()
        await take_lead(other)
        await other.append([first], Changes())
        with pytest.raises(Interrupted):
            await journal.append([second], Changes())
        assert await other.head() == first


async def test_the_newest_snapshots_and_those_of_clean_stops_are_kept(journal):
    large = random.Random(1).randbytes(700_000)
    saved = [Snapshot(n, large + bytes([n]), at_stop=n == 2) for n in range(1, 6)]
    for snapshot in saved:
        await journal.save_snapshot(snapshot)
    assert [each async for each in journal.snapshots()] == [saved[4], saved[3], saved[1]]
    await journal.save_snapshot(again := Snapshot(5, b"smaller", at_stop=True))
    assert await journal.snapshot(6) == again


async def test_a_closed_journal_says_so(journal):
    await journal.close()
    with pytest.raises(Interrupted, match="closed"):
        await journal.head()
