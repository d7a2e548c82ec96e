from datetime import timedelta

import pytest
from structlog.testing import capture_logs

from flexengine import __version__
from flexengine.core.codec import ALL_COMMANDS, encode
from flexengine.core.commands import Configure, Disconnected
from flexengine.core.engine import Engine
from flexengine.inputs.problems import InputError
from flexengine.journal import JournalError
from flexengine.journal.records import ORIGIN, Snapshot, as_array, decode_steps, encode_step
from flexengine.journal.recovery import Replica
from flexengine.journal.releases import release_of
from flexengine.journal.verifying import verify
from tests.support.desk import CALL, moment
from tests.support.flow import Flow, flow_setup
from tests.support.venues import MemoryJournal, command, do, history, make_venue, open_series, order


@pytest.fixture
async def crashed():
    """A journal with a trade in its last record, and no snapshot."""
    journal = MemoryJournal()
    async with make_venue(journal) as venue:
        await open_series(venue)
        await do(venue, "a", order("bid"))
        await do(venue, "b", order("ask", "sell"))
        return journal.copy()


def rewrite(journal, old, new):
    """As if another release had written it: different, but with a sound chain."""
    head, records = ORIGIN, []
    assert any(old in record.steps + record.events for record in journal.records)
    for each in journal.records:
        changed = [part.replace(old, new) for part in (each.steps, each.events)]
        records.append(head := head.followed_by(each.seq, each.time, *changed))
    journal.records = records


async def refusal(journal):
    before = list(journal.records)
    with pytest.raises(JournalError) as raised:
        await make_venue(journal).start()
    assert journal.records == before
    return str(raised.value)


@pytest.mark.parametrize(
    "damage",
    [{"events": b"[]"}, {"steps": b"[]"}, {"seq": 99}, {"microseconds": 0}, {"hash": bytes(32)}],
)
async def test_damage_to_any_column_stops_it(crashed, damage):
    crashed.records[1] = crashed.records[1]._replace(**damage)
    assert await refusal(crashed) == "record 2 is damaged: it does not match its hash"


async def test_a_gap_stops_it(crashed):
    del crashed.records[2]
    assert await refusal(crashed) == "the journal has a gap: record 3 is missing"


async def test_a_record_replaced_whole_breaks_the_chain(crashed):
    first, second = crashed.records[:2]
    crashed.records[1] = first.followed_by(second.seq, second.time, b"[]", b"[]")
    assert await refusal(crashed) == "the hash chain breaks between records 2 and 3"


async def test_a_record_from_a_later_release_stops_it(crashed):
    crashed.records[-1] = crashed.records[-1]._replace(format=3)
    assert "format 3, from a later release" in await refusal(crashed)


async def test_a_difference_stops_it_and_shows_both_events(crashed):
    rewrite(crashed, b'"premium":"8000', b'"premium":"9000')
    heading, recorded, recomputed = (await refusal(crashed)).splitlines()
    assert heading.endswith(f"published, at seq {crashed.records[-1].seq}")
    assert '"premium":"9000' in recorded
    assert '"premium":"8000' in recomputed


async def test_an_event_more_or_fewer_is_a_difference(crashed):
    *earlier, last = crashed.records
    crashed.records[-1] = earlier[-1].followed_by(last.seq, last.time, last.steps, b"[]")
    assert "recorded:   no event" in await refusal(crashed)
    crashed.records[-1] = earlier[-1].followed_by(last.seq, last.time, b"[]", last.events)
    assert "recomputed: no event" in await refusal(crashed)


async def test_a_field_that_the_record_lacks_is_no_difference(crashed):
    rewrite(crashed, b'"aggressor":"sell",', b"")
    async with make_venue(crashed) as venue:
        (trade,) = await history(venue, types=["trade"])
    assert trade.aggressor is None


async def test_a_refusal_in_other_words_is_no_difference_but_for_another_reason_it_is(crashed):
    async with make_venue(crashed) as venue:
        (rejected,) = (await venue.submit("a", [order("small", quantity=1)])).events
        crashed = crashed.copy()
    rewrite(crashed, encode(rejected.message), b'"too small"')
    await verify(crashed, replay_all=True)
    rewrite(crashed, encode(rejected.reason), b'"halted"')
    assert "does not replay" in await refusal(crashed)


async def test_the_release_that_wrote_each_record_is_kept_and_named_at_a_difference(crashed):
    (key,) = (key for key, row in crashed.rows.items() if row == __version__.encode())
    crashed.rows[key], upgraded_at = b"0.9", len(crashed.records) + 1
    for _ in range(2):
        async with make_venue(crashed):
            pass
    found = [await release_of(crashed, number) for number in (1, upgraded_at - 1, upgraded_at)]
    assert found == ["0.9", "0.9", __version__]
    assert list(crashed.rows.values()).count(__version__.encode()) == 1
    crashed.saved.clear()
    rewrite(crashed, b'"premium":"8000', b'"premium":"9000')
    assert f"Release 0.9 wrote it, and this is {__version__}" in await refusal(crashed)


async def test_a_command_that_would_not_read_back_is_refused_and_never_journalled(crashed):
    report = command("report_trade", **_VOICE, counterparty="b", side="buy")
    # What a validator that checked the year in another zone would let through.
    object.__setattr__(report, "traded_at", moment("1999-12-31 18:00"))
    async with make_venue(crashed) as venue:
        with pytest.raises(InputError, match="traded_at"):
            venue.submit("a", [order("with it"), report])
        with pytest.raises(InputError, match="traded_at"):
            venue.execute("a", report)
    assert (await verify(crashed, replay_all=True)).events == crashed.records[-1].seq


async def test_a_full_replay_finds_a_snapshot_of_another_state(crashed):
    replica = Replica()
    await replica.follow(crashed, len(crashed.records) - 1)
    await crashed.save_snapshot(Snapshot.pack(crashed.records[-1], replica.engine.snapshot()))
    with pytest.raises(JournalError, match="is not what the records replay to"):
        await verify(crashed, replay_all=True)


async def test_a_command_that_this_release_lacks_stops_it(crashed):
    rewrite(crashed, b'"place_order"', b'"place_spread"')
    assert "holds a command that this release cannot read" in await refusal(crashed)


async def test_after_a_clean_stop_nothing_is_replayed(crashed):
    async with make_venue(crashed):
        pass
    replica = await Replica.from_snapshot(crashed)
    assert replica.head == crashed.records[-1]


async def test_records_lost_from_the_end_are_noticed_by_a_snapshot(crashed):
    async with make_venue(crashed):
        pass
    last = crashed.records.pop()
    assert await refusal(crashed) == f"the journal has a gap: record {last.number} is missing"


async def test_a_damaged_snapshot_is_passed_over_but_fails_verification(crashed):
    async with make_venue(crashed) as venue:
        positions = await venue.read(lambda view: view.positions())
    (number,) = crashed.saved
    crashed.saved[number] = Snapshot(number, crashed.saved[number].data[:-1], at_stop=True)
    with pytest.raises(JournalError, match=f"snapshot at record {number} is damaged"):
        await verify(crashed)
    with capture_logs() as logs:
        async with make_venue(crashed) as venue:
            assert await venue.read(lambda view: view.positions()) == positions != []
    assert logs[0]["event"] == "snapshot_skipped"


async def test_verification_reaches_what_a_restart_does_not_read(crashed):
    async with make_venue(crashed):
        pass
    assert (await verify(crashed)).replayed_records == 0
    assert (await verify(crashed, replay_all=True)).replayed_records == len(crashed.records)
    crashed.records[1] = crashed.records[1]._replace(events=b"[]")
    with pytest.raises(JournalError, match="record 2 is damaged"):
        await verify(crashed)


async def test_verification_finds_a_gap_in_seq(crashed):
    rewrite(crashed, b'"seq":2,', b'"seq":3,')
    with pytest.raises(JournalError, match="gap in seq"):
        await verify(crashed)


def test_every_command_reads_back_as_it_was_written():
    """One that did not would make recovery fail for ever."""
    setup, now = flow_setup(1), moment("2027-01-12 00:00")
    engine, sent = Engine.start(setup, now), []
    flow = Flow(engine, 1)
    for each, sender, time in flow.day(now.date(), 1_500):
        engine.handle(each, sender, time)
        sent.append(each)
    odd, day = {"request_id": '"\\\u2028\0é'}, "2027-01-12"
    sent += [
        Configure(setup=setup),
        Disconnected(account="a"),
        order("o", price="1E+2", **odd),
        command("report_trade", **_VOICE, counterparty="b", side="buy", traded_at=f"{day}T09:00Z"),
        command("close_day", product="LE", date=day),
        command("set_risk_factor", series=CALL, factor="0", date=day),
        command("import_settlements", settlements=[{"future": "LEG27", "date": day, "price": 230}]),
        command("correct_exercise", account="a", series=CALL, quantity=0, reason="clerical_error"),
        command("exercise", id="x", series=CALL, quantity=1),
        command("abandon", id="x", series=CALL, quantity=1),
        command("delist_series", series=CALL),
        command("list_series", series=CALL),
        command("reject_rfq", account="a", id="r", note=""),
    ]
    time = now + timedelta(microseconds=1)
    (step,) = decode_steps(as_array([encode_step(time, "a", sent)]))
    assert step == (time, "a", sent)
    assert encode(step.commands[-10:]) == encode(sent[-10:])
    assert len({each.type for each in sent}) > 0.8 * len(ALL_COMMANDS)


_VOICE = {"id": "v", "series": CALL, "quantity": 10, "price": "2.50"}
