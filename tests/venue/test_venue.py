import asyncio
from datetime import UTC, date, datetime, timedelta
from functools import partial

import pytest
from prometheus_client import generate_latest
from structlog.testing import capture_logs

from flexengine.core.codec import decode_events
from flexengine.core.refusal import Refusal
from flexengine.inputs.problems import InputError
from flexengine.journal import JournalError
from flexengine.venue.clocks import RealClock
from flexengine.venue.errors import Unavailable
from flexengine.venue.sequencing import timekeeper
from tests.support.desk import CALL, make_setup, moment, of_type
from tests.support.venues import (
    PUT,
    MemoryJournal,
    command,
    do,
    history,
    make_venue,
    open_series,
    order,
    rfq,
    types,
    until,
)

GUARD = command("set_cancel_on_disconnect", enabled=True)


class HostClock(RealClock):
    def __init__(self, reading):
        self.reading = moment(reading)

    def now(self):
        return self.reading


def on_host(journal, reading, **options):
    return make_venue(journal, clock=HostClock(reading), **options)


async def test_an_interval_ends_with_no_traffic():
    async with make_venue() as venue:
        await do(venue, "a", rfq(side="buy", price="2.6"))
        await do(venue, "b", order("ask", "sell", "2.5"))
        with await venue.subscribe("c") as stream:
            await venue.set_clock(speed=3_000, paused=False)
            async for update in stream:
                if trades := of_type(update.events, "trade"):
                    break
    assert trades[0].time == moment("2027-01-12 09:20")


async def test_counts_leave_out_what_the_sender_may_not_see():
    async with make_venue() as venue:
        await open_series(venue)
        await do(venue, "a", order("bid", quantity=15))
        answer = await venue.submit("b", [order("ask", "sell"), command("cancel_all")])
    assert types(answer.results[0]) == ["order_accepted", "trade", "order_cancelled"]
    assert answer.counts == [2, 0]


async def test_timers_are_no_part_of_an_answer():
    async with make_venue() as venue:
        await do(venue, "a", rfq())
        venue.clock.set(moment("2027-01-12 09:21"))
        assert types(await do(venue, "b", order("o"))) == ["order_accepted"]
        assert types(await history(venue))[-2:] == ["interval_ended", "order_accepted"]


async def test_a_retry_gets_its_first_answer_in_the_same_list_later_and_after_a_restart(tmp_path):
    cancel, nothing = command("cancel_all", request_id="1"), command("cancel_all", request_id="2")
    async with make_venue(tmp_path) as venue:
        await open_series(venue)
        first = await venue.submit("a", [nothing, order("o"), order("o"), cancel])
        assert first.each[1] == first.each[2]
        assert types(first.events) == ["order_accepted", "order_accepted", "order_cancelled"]
    async with make_venue(tmp_path) as venue:
        again = await venue.submit("a", [cancel, order("new"), nothing, order("o")])
        assert [again.each[n] for n in (0, 2, 3)] == [first.each[3], [], first.each[1]]
        assert decode_events(again.encoded) == again.events
        assert [each.id for each in await venue.read(lambda view: view.orders())] == ["new"]


async def test_an_answer_leaves_out_the_other_party():
    async with make_venue() as venue:
        await open_series(venue)
        await do(venue, "a", order("bid"))
        answer = await venue.submit("b", [order("ask", "sell")])
    assert answer.counts == [2]
    assert answer.results[0][-1].buyer == "a"
    assert decode_events(answer.encoded)[-1].buyer is None


async def test_downtime_is_a_halt_and_cancels_come_before_the_opening():
    journal = MemoryJournal()
    async with on_host(journal, "2027-01-12 09:15") as venue:
        await do(venue, "a", rfq(side="buy", price="2.6"))
        await do(venue, "b", GUARD, order("guarded", "sell", "2.4"))
        venue.clock.reading = moment("2027-01-12 09:17")
        await do(venue, "c", order("ask", "sell", "2.5"))
        crashed, seq = journal.copy(), venue.seq
    async with on_host(crashed, "2027-01-12 10:00") as venue:
        paused, cancelled, resumed = await history(venue, after=seq)
        assert (paused.time, paused.milliseconds_left) == (moment("2027-01-12 09:17"), 180_000)
        assert (cancelled.id, cancelled.reason) == ("guarded", "disconnected")
        assert resumed.ends_at == moment("2027-01-12 10:03")
        venue.clock.reading = resumed.ends_at
        await venue.commit()
        assert [trade.seller for trade in await history(venue, types=["trade"])] == ["c"]


@pytest.mark.parametrize("ending", ["a crash", "a clean stop"])
async def test_a_private_limit_survives(ending):
    journal = MemoryJournal()
    async with on_host(journal, "2027-01-12 09:15") as venue:
        await do(venue, "a", rfq(side="buy", limit="2.4"))
        await do(venue, "a", command("execute_rfq", id="r", side="buy", limit="2.6"))
        await do(venue, "b", order("ask", "sell", "2.5", 20))
        journal = journal.copy() if ending == "a crash" else journal
    async with on_host(journal, "2027-01-12 10:00") as venue:
        venue.clock.reading = moment("2027-01-12 10:05")
        await venue.commit()
        (trade,) = await history(venue, types=["trade"])
    assert (trade.buyer, trade.quantity, str(trade.price)) == ("a", 20, "2.5")


@pytest.mark.parametrize("revision", [0, 1], ids=["an upgrade", "a restart"])
async def test_after_downtime_over_the_deadline_clearing_has_30_minutes_to_correct(revision):
    journal, series = MemoryJournal(), "LEG27-20270205-230-C-A"
    setup = make_setup().model_copy(update={"revision": revision})
    async with on_host(journal, "2027-02-05 09:00", setup=setup) as venue:
        settle = partial(command, "set_settlement", future="LEG27")
        await do(venue, "clearing", settle(price=230, date="2027-02-04"))
        await do(venue, "a", order("bid", series=series))
        await do(venue, "b", order("ask", "sell", series=series))
        venue.clock.reading = moment("2027-02-05 14:00")
        await do(venue, "clearing", settle(price=231))
    async with on_host(journal, "2027-02-05 20:01") as venue:
        (delay,) = await history(venue, "a", types=["expiry_delayed"])
        assert delay.until == moment("2027-02-05 20:31")
        terms = {"account": "a", "series": series, "reason": "communication_failure"}
        await do(venue, "clearing", command("correct_exercise", quantity=4, **terms))
        venue.clock.reading = delay.until
        await venue.commit()
        (exercised,) = await history(venue, types=["exercised"])
    assert (exercised.quantity, exercised.time) == (4, delay.until)


async def test_a_heartbeat_is_journalled_only_while_an_interval_runs(monkeypatch):
    monkeypatch.setattr(timekeeper, "HEARTBEAT_SECONDS", 0.01)
    journal = MemoryJournal()
    async with on_host(journal, "2027-01-12 09:15") as venue:
        await do(venue, "a", rfq())
        venue.clock.reading = moment("2027-01-12 09:16")
        await until(lambda: journal.records[-1].time == venue.clock.reading)
        venue.clock.reading = moment("2027-01-12 09:20")
        await until(lambda: b"interval_ended" in journal.records[-1].events)
        opened = journal.records[-1]
        await asyncio.sleep(0.05)
        assert journal.records[-1] is opened


async def test_a_process_that_stood_still_counts_that_as_downtime(monkeypatch):
    async with on_host(None, "2027-01-12 09:15") as venue:
        await do(venue, "a", rfq())
        with monkeypatch.context() as patch:
            patch.setattr(timekeeper, "STALL_SECONDS", -1)
            venue.clock.reading = moment("2027-01-12 09:30")
            await venue.commit()
        assert (await history(venue))[-1].ends_at == moment("2027-01-12 09:35")
        assert not await history(venue, types=["interval_ended"])


async def test_a_sandbox_clock_carries_on_from_the_journal():
    journal = MemoryJournal()
    async with make_venue(journal) as venue:
        await venue.advance(timedelta(minutes=7))
        crashed = journal.copy()
    async with make_venue(crashed) as venue:
        assert venue.now() == moment("2027-01-12 09:22")
        await do(venue, "a", rfq())
        await venue.skip()
        assert venue.now() == moment("2027-01-12 09:27")
        assert types(await history(venue))[-1] == "interval_ended"
        with pytest.raises(InputError, match="moves forward"):
            await venue.advance(timedelta(seconds=-1))
        with pytest.raises(InputError, match="speed"):
            await venue.set_clock(speed=float("nan"))


async def test_real_and_sandbox_journals_do_not_mix():
    real, sandbox = MemoryJournal(), MemoryJournal()
    async with make_venue(real, clock=None) as venue, make_venue(sandbox):
        assert abs(venue.now() - datetime.now(UTC)) < timedelta(minutes=1)
        with pytest.raises(InputError, match="real clock"):
            await venue.skip()
    with pytest.raises(JournalError, match="leave out --start"):
        await make_venue(real).start()
    with pytest.raises(JournalError, match="give --start"):
        await make_venue(sandbox, clock=None).start()
    with pytest.raises(JournalError, match="put the clock right"):
        await on_host(real, "2020-01-02 09:00").start()


async def test_a_secret_seed_is_drawn_once_and_never_shown():
    journal, seeds = MemoryJournal(), []
    with capture_logs() as logs:
        for place in (journal, journal, MemoryJournal()):
            async with make_venue(place, secret_seed=True) as venue:
                await venue.configure(make_setup({f"new{len(seeds)}": {}}))
                seeds.append(venue.engine.setup.seed)
                snapshot = (await venue.subscribe("official")).snapshot
                shown = [
                    logs,
                    snapshot,
                    await history(venue),
                    generate_latest(venue.metrics.registry),
                ]
                assert str(seeds[-1]) not in str(shown)
    assert seeds[0] == seeds[1] != seeds[2]


async def test_settings_are_journalled_when_they_change_and_only_then():
    journal = MemoryJournal()
    for acceptance in ("automatic", "automatic", "official", "official"):
        async with make_venue(journal, make_setup(acceptance=acceptance)) as venue:
            await venue.configure(make_setup(acceptance=acceptance))
    assert sum(b'"configure"' in record.steps for record in journal.records) == 2


async def test_a_refused_change_of_settings_changes_nothing_and_stops_a_start():
    journal, changed = MemoryJournal(), make_setup(calendar={"closed": ["2027-01-20"]})
    message = rf"would change the expiry of {CALL}, which is in use \(rule 101A01.J\)"
    async with make_venue(journal) as venue:
        await open_series(venue)
        await do(venue, "a", order("o"))
        with pytest.raises(InputError, match=message):
            await venue.configure(changed)
    before = list(journal.records)
    with pytest.raises(InputError, match=message):
        await make_venue(journal, changed).start()
    assert journal.records == before
    async with make_venue(journal) as venue:
        assert len(await venue.read(lambda view: view.orders())) == 1


async def test_removing_an_account_with_orders_is_logged_at_a_reload_and_at_a_start():
    journal, names = MemoryJournal(), ("early", "late", "idle")
    with capture_logs() as logs:
        async with make_venue(journal, make_setup({name: {} for name in names})) as venue:
            await open_series(venue)
            await do(venue, "early", order("o"))
            await do(venue, "late", order("o"), order("ask", "sell", "3"))
            await venue.configure(make_setup({"late": {}}))
        async with make_venue(journal):
            pass
    assert [entry["accounts"] for entry in logs if entry["event"] == "accounts_removed"] == [
        {"early": {"orders": 1, "positions": 0}},
        {"late": {"orders": 2, "positions": 0}},
    ]


async def test_a_venue_restored_from_a_backup_knows_what_it_never_published():
    journal = MemoryJournal()
    async with make_venue(journal) as venue:
        await open_series(venue)
        backup, backed_up = journal.copy(), venue.seq
        await do(venue, "a", order("lost"))
        first_term, seen = venue.lineage.id, venue.seq
    async with make_venue(journal) as restarted:
        assert restarted.lineage.holds(first_term, seen)
    async with make_venue(backup) as restored:
        await do(restored, "b", order("other"), order("another"))
        assert restored.lineage.holds(first_term, backed_up)
        assert not restored.lineage.holds(first_term, seen)


async def test_the_last_connection_to_leave_cancels_after_what_was_already_sent():
    async with make_venue() as venue:
        await open_series(venue)
        with venue.connected("a"):
            with venue.connected("a"):
                await do(venue, "a", GUARD, order("first"))
            await venue.commit()
            assert len(await venue.read(lambda view: view.orders())) == 1
            venue.submit("a", [order("second")])
        await venue.commit()
        cancelled = await history(venue, types=["order_cancelled"])
    assert [(each.id, each.reason) for each in cancelled] == [
        ("first", "disconnected"),
        ("second", "disconnected"),
    ]


async def test_closing_answers_what_it_has_taken_and_refuses_the_rest():
    async with make_venue() as venue:
        await open_series(venue)
        answers = [venue.submit("a", [order(f"o{n % 500}")]) for n in range(600)]
    assert all(types(answer.result().events) == ["order_accepted"] for answer in answers)
    with pytest.raises(Unavailable):
        venue.submit("a", [order("late")])


async def test_a_read_that_raises_harms_nobody_else():
    async with make_venue() as venue:
        with pytest.raises(Refusal):
            await venue.read(lambda view: view.schedule("XX"))
        assert (await venue.preview("a", rfq(series=PUT))).outcome == "new_series"


async def test_each_day_keeps_how_it_closed_even_through_downtime():
    journal = MemoryJournal()
    async with on_host(journal, "2027-01-20 09:15") as venue:
        await do(venue, "clearing", _futures(5))
    async with on_host(journal, "2027-01-22 09:15") as venue:
        await do(venue, "clearing", _futures(7))
        closings = [await venue.closing(date(2027, 1, day)) for day in (19, 20, 21, 22)]
    assert [each and each.limits[0].net for each in closings] == [None, 5, 5, 7]


def _futures(quantity):
    return command("set_futures_position", account="a", future="LEG27", quantity=quantity)


async def test_metrics_count_what_is_durable():
    async with make_venue() as venue:
        sample = venue.metrics.registry.get_sample_value
        await do(venue, "a", rfq(), order("o"))
        await venue.commit()
        assert (sample("flexengine_commands_total"), sample("flexengine_seq")) == (2, 3)
        assert sample("flexengine_ready") == 1
    assert sample("flexengine_ready") == 0
