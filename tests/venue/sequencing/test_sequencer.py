import asyncio

import pytest

from flexengine.journal import JournalError
from flexengine.journal.recovery import Replica
from flexengine.journal.verifying import verify
from flexengine.venue.errors import CommandFailed, RateLimited, Unavailable
from flexengine.venue.settings import Throttle
from tests.support.desk import CALL, make_setup, moment
from tests.support.venues import (
    PUT,
    MemoryJournal,
    command,
    do,
    history,
    make_venue,
    open_series,
    order,
    poison,
    rfq,
    turns,
    types,
    until,
)


class Recorder:
    """A gateway that keeps the seq of the last event it has seen, in step with the journal."""

    def __init__(self):
        self.heard, self.seq = [], 0

    def observe(self, events):
        self.seq = events[-1].seq

    def before_commit(self, batch):
        batch.changes.put("recorder/seq", b"%d" % self.seq)

    def after_commit(self, batch):
        self.heard.append(batch.seq)

    def interrupted(self):
        self.heard.append("interrupted")


async def test_nothing_comes_out_before_it_is_durable():
    journal = MemoryJournal()
    async with make_venue(journal) as venue:
        await open_series(venue)
        before, stream = await history(venue), await venue.subscribe("official")
        journal.gate.clear()
        answer = venue.submit("a", [order("o")])
        await turns()
        retry = venue.submit("a", [order("o")])
        reading = asyncio.create_task(venue.read(lambda view: view.orders()))
        joining = asyncio.create_task(venue.subscribe("a"))
        await turns()
        assert not any(each.done() for each in (answer, retry, reading, joining))
        assert (stream.drain(), await history(venue), venue.seq) == ([], before, len(before))
        journal.gate.set()
        assert (await answer).events == (await retry).events == (await anext(stream)).events
        assert await reading == (await joining).snapshot.orders != []


async def test_the_engine_works_on_during_a_write_and_all_that_shares_the_next():
    journal = MemoryJournal()
    async with make_venue(journal) as venue:
        await open_series(venue)
        records = len(journal.records)
        journal.gate.clear()
        for n in range(20):
            last = venue.submit("ab"[n % 2], [order(f"o{n}")])
            await turns(3)
        assert len(venue.engine.view.orders()) == 20
        journal.gate.set()
        await last
        assert len(journal.records) == records + 2


@pytest.mark.parametrize("side", ["before", "after"])
async def test_a_failed_or_doubtful_write_publishes_nothing_and_stops_trading(side):
    journal, gateway = MemoryJournal(), Recorder()
    async with make_venue(journal) as venue:
        await open_series(venue)
        stream = await venue.subscribe("official")
        venue.attach(gateway)
        journal.fail(side)
        with pytest.raises(Unavailable):
            await do(venue, "a", order("o"))
        with pytest.raises(JournalError, match="disk full"):
            await venue.wait_stopped()
        assert (stream.drain(), gateway.heard, venue.ready) == ([], ["interrupted"], False)
        assert stream.dropped.result().reason == "unavailable"
    async with make_venue(journal.copy()) as venue:
        assert await do(venue, "a", order("o")) == await history(venue, types=["order_accepted"])


async def test_a_gateways_rows_commit_with_the_commands():
    journal, gateway = MemoryJournal(), Recorder()
    async with make_venue(journal) as venue:
        await open_series(venue)
        venue.attach(gateway)
        seen = []
        journal.at_boundary = lambda side: seen.append(journal.copy())
        (accepted,) = venue.execute("a", order("o"))
        assert gateway.heard == []
        await venue.commit()
        assert gateway.heard == [accepted.seq]
        assert await venue.gateway_state("recorder/") == {"recorder/seq": b"%d" % accepted.seq}
    assert [(each.records[-1].seq, each.rows.get("recorder/seq")) for each in seen[:2]] == [
        (accepted.seq - 1, None),
        (accepted.seq, b"%d" % accepted.seq),
    ]


async def test_a_fault_in_the_engine_undoes_its_whole_list_and_is_never_journalled():
    journal = MemoryJournal()
    async with make_venue(journal) as venue:
        await open_series(venue)
        journal.gate.clear()
        being_written = venue.submit("a", [order("written")])
        await turns()
        in_open_batch = venue.submit("c", [order("open")])
        faulty = venue.submit("b", [order("undone", "sell"), poison()])
        behind = venue.submit("b", [order("behind", "sell")])
        await turns()
        later = venue.submit("d", [order("later")])
        journal.gate.set()
        for failed in (faulty, behind):
            with pytest.raises(CommandFailed):
                await failed
        with pytest.raises(RateLimited):
            venue.submit("b", [poison()])
        await asyncio.gather(being_written, in_open_batch, later)
        orders = await venue.read(lambda view: view.orders())
        assert [each.id for each in orders] == ["written", "open", "later"]
        assert venue.metrics.registry.get_sample_value("flexengine_engine_faults_total") == 1
        assert (await verify(journal, replay_all=True)).events == venue.seq


async def test_a_fault_under_execute_is_survived_too():
    async with make_venue() as venue:
        await open_series(venue)
        with pytest.raises(CommandFailed):
            venue.execute("a", poison())
        with pytest.raises(RateLimited, match="busy"):
            venue.execute("b", order("o"))
        await venue.commit()
        assert types(venue.execute("b", order("o"))) == ["order_accepted"]


async def test_a_flood_neither_starves_others_nor_delays_an_opening():
    async with make_venue() as venue:
        await open_series(venue)
        await do(venue, "c", rfq(series=PUT))
        start = venue.seq
        flood = [venue.submit("a", [order(f"{n}.{m}") for m in range(50)]) for n in range(100)]
        await turns(2)
        venue.clock.set(moment("2027-01-12 09:25"))
        (other,) = await do(venue, "b", order("other"))
        await asyncio.gather(*flood)
        (opening,) = await history(venue, after=start, types=["interval_ended"])
    # Of the 5,000 that were ahead of them.
    assert opening.seq - start < other.seq - start < 600


async def test_a_flood_of_retries_holds_up_no_other_accounts_retry():
    async with make_venue() as venue:
        await open_series(venue)
        first = [await do(venue, name, order(id)) for name, id in ("a0", "a1", "b0")]
        flood = [venue.submit("a", [order(f"{n % 2}")]) for n in range(1_000)]
        await flood[500]
        assert await do(venue, "b", order("0")) == first[2]
        assert not flood[-1].done()
        assert [answer.events for answer in await asyncio.gather(*flood)] == first[:2] * 500


async def test_an_account_over_its_rate_is_refused_whole_and_alone():
    async with make_venue(throttle=Throttle(commands_per_second=2)) as venue:
        await open_series(venue)
        quotes = [{"series": each, "bid": 1, "bid_quantity": 10} for each in (CALL, PUT)]
        await venue.submit("a", [command("mass_quote", id="q", quotes=quotes)] * 50)
        for send in (
            lambda: venue.submit("a", [order("o")]),
            lambda: venue.execute("a", order("o")),
        ):
            with pytest.raises(RateLimited, match="2 commands a second") as raised:
                send()
            assert 25 < raised.value.retry_after_seconds <= 50
        await do(venue, "b", order("o"))


async def test_while_the_journal_is_slow_what_waits_is_bounded(monkeypatch):
    # No time passes, so that a busy machine cuts no list into slices.
    for module in ("runner", "sequencer"):
        monkeypatch.setattr(f"flexengine.venue.sequencing.{module}.perf_counter", lambda: 0)
    journal, nothing = MemoryJournal(), [command("cancel_all")] * 1_000
    throttle = Throttle(commands_per_second=10**9, max_waiting_commands=2_000)
    async with make_venue(journal, throttle=throttle) as venue:
        journal.gate.clear()
        taken = []
        with pytest.raises(RateLimited, match="2,000 commands waiting"):  # noqa: PT012
            for _ in range(100):
                taken.append(venue.submit("a", nothing))
                await turns(3)
        # One batch being written, one full, and the account's queue.
        assert len(taken) == 1 + 10 + 2
        journal.gate.set()
        await asyncio.gather(*taken)


@pytest.mark.parametrize("orders", [100, 6_000], ids=["in place", "in a fork"])
async def test_a_snapshot_taken_under_load_is_the_state_at_its_record(orders):
    journal = MemoryJournal()
    setup = make_setup(products={"LE": {"limits": {"contracts": 100_000}}})
    async with make_venue(journal, setup, snapshot_every=2 * orders) as venue:
        await open_series(venue)
        for n in range(orders // 50 + 10):
            await do(venue, "abcde"[n % 5], *(order(f"{n}.{m}") for m in range(50)))
        await until(lambda: journal.saved)
        restored, replayed = await Replica.from_snapshot(journal), Replica()
        await replayed.follow(journal, restored.head.number)
        assert restored.head.seq > 0.9 * orders
        assert restored.engine.snapshot() == replayed.engine.snapshot()


async def test_a_record_of_large_commands_is_bounded_too(monkeypatch):
    monkeypatch.setattr("flexengine.venue.sequencing.batch._FULL_BYTES", 1_000)
    journal = MemoryJournal()
    async with make_venue(journal) as venue:
        await asyncio.gather(*(venue.submit("a", [order(f"o{n}")]) for n in range(100)))
    assert max(len(record.steps) for record in journal.records[1:]) < 1_500
