import asyncio
import traceback
from contextlib import AsyncExitStack, suppress

import pytest
from structlog.testing import capture_logs

from flexengine.journal import JournalError, journal_at
from flexengine.journal.postgres import sql
from flexengine.journal.records import ORIGIN
from flexengine.journal.store import Changes, Interrupted
from flexengine.venue.errors import Unavailable
from tests.support.desk import make_setup, moment
from tests.support.postgres import PASSWORD
from tests.support.venues import do, history, make_venue, open_series, order, types, until

asyncpg = pytest.importorskip("asyncpg")

RECORD = ORIGIN.followed_by(0, moment("2027-01-12 09:00"), b"[]", b"[]")


@pytest.fixture
async def admin(url):
    connection = await asyncpg.connect(url)
    yield connection
    await connection.close()


@pytest.fixture
async def leader(url):
    journal = journal_at(url)
    await journal.open(create=True)
    assert await journal.lead()
    yield journal
    await journal.close()


async def waiting_backend(url, event):
    watcher = await asyncpg.connect(url)
    query = "SELECT pid FROM pg_stat_activity WHERE wait_event = $1 AND query LIKE '%fence%'"
    async with asyncio.timeout(30):
        while not (pid := await watcher.fetchval(query, event)):  # noqa: ASYNC110
            await asyncio.sleep(0.01)
    await watcher.close()
    return pid


async def test_the_epoch_fences_a_leader_that_still_has_its_lock(leader, admin):
    await admin.execute("UPDATE flexengine_leader SET epoch = epoch + 1")
    changes = Changes()
    changes.put("key", b"value")
    with pytest.raises(Interrupted, match="another process leads"):
        await leader.append([RECORD], changes)
    assert await leader.state() == (0, {})


async def test_an_append_that_races_a_new_epoch_loses(leader, admin, url):
    await leader.append([RECORD], Changes())
    second = RECORD.followed_by(0, RECORD.time, b"[]", b"[]")
    async with admin.transaction():
        await admin.execute("UPDATE flexengine_leader SET epoch = epoch + 1")
        appending = asyncio.ensure_future(leader.append([second], Changes()))
        await waiting_backend(url, "transactionid")
    with pytest.raises(Interrupted, match="another process leads"):
        await appending
    assert await leader.head() == RECORD


async def test_a_commit_that_no_replica_confirmed_is_doubtful(leader, admin, url):
    await leader.append([RECORD], Changes())
    try:
        await admin.execute("ALTER SYSTEM SET synchronous_standby_names = 'absent'")
        await admin.execute("SELECT pg_reload_conf()")
        # The server takes the setting up in its own time.
        appending = asyncio.create_task(_append_for_a_while(leader))
        await admin.execute("SELECT pg_cancel_backend($1)", await waiting_backend(url, "SyncRep"))
        with pytest.raises(Interrupted, match="synchronous replication"):
            await appending
    finally:
        await admin.execute("ALTER SYSTEM RESET synchronous_standby_names")
        await admin.execute("SELECT pg_reload_conf()")


async def _append_for_a_while(journal):
    record = RECORD
    for _ in range(3_000):
        record = record.followed_by(0, record.time, b"[]", b"[]")
        await journal.append([record], Changes())
        await asyncio.sleep(0.01)


async def test_commits_are_synchronous_whatever_the_default(url):
    journal = journal_at(f"{url}&synchronous_commit=off")
    async with make_venue(journal):
        assert list(await journal._in_session("SHOW synchronous_commit")) == ["on"]


async def test_missing_replication_is_warned_of_and_no_log_has_the_password(url):
    with capture_logs() as logs:
        async with make_venue(url):
            pass
    warned = [log["setting"] for log in logs if log["event"] == "unsafe_database_setting"]
    assert warned == ["synchronous_standby_names"]
    assert PASSWORD not in str(logs)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("//flex:", "//nobody:", "password authentication failed"),
        ("/postgres?", "/absent?", "does not exist"),
        ("?search_path=", "?search_path=absent", "no schema"),
        ("?", "?sslmode=perhaps&", "`sslmode` parameter must be one of"),
    ],
)
async def test_a_failure_to_connect_names_the_cause_and_not_the_password(url, old, new, cause):
    with pytest.raises(JournalError, match=cause) as raised:
        await make_venue(url.replace(old, new)).start()
    assert PASSWORD not in "".join(traceback.format_exception(raised.value))


async def test_a_later_format_is_refused(leader, admin, url):
    await admin.execute("UPDATE flexengine_leader SET format = 3")
    with pytest.raises(JournalError, match="format 3, from a later release"):
        await journal_at(url).open()


async def test_journals_in_one_database_lead_side_by_side(cluster):
    async with make_venue(cluster.new_url()) as cattle, make_venue(cluster.new_url()) as hogs:
        await open_series(cattle)
        assert (hogs.ready, hogs.seq) == (True, 0)


async def test_of_two_that_start_together_on_a_new_journal_one_leads(url):
    venues = [make_venue(url, secret_seed=True) for _ in range(2)]
    async with AsyncExitStack() as stack:
        await asyncio.gather(*map(stack.enter_async_context, venues))
        assert sorted(venue.ready for venue in venues) == [False, True]


async def test_a_standby_refuses_commands_and_then_takes_over_with_its_own_settings(url):
    async with make_venue(url) as first, make_venue(url) as second:
        await open_series(first)
        answer = await do(first, "a", order("bid"))
        await second.configure(make_setup({"late": {}}))
        with pytest.raises(Unavailable):
            await do(second, "a", order("bid"))
        await first.close()
        await second.wait_ready()
        assert await do(second, "a", order("bid")) == answer
        assert types(await do(second, "late", order("ask", "sell"))) == ["order_accepted", "trade"]


async def test_a_leader_cut_off_mid_commit_steps_down_and_a_retry_settles_it(url, admin):
    async with make_venue(url) as venue:
        await open_series(venue)
        async with admin.transaction():
            await admin.execute("LOCK flexengine_records")
            answer = venue.submit("a", [order("bid")])
            await admin.execute(
                "SELECT pg_terminate_backend($1)", await waiting_backend(url, "relation")
            )
        with pytest.raises(Unavailable):
            await answer
        await until(lambda: venue.ready)
        assert await do(venue, "a", order("bid")) == await history(venue, types=["order_accepted"])


async def test_a_database_that_has_lost_commits_stops_the_venue(url, admin):
    async with make_venue(url) as venue:
        await open_series(venue)
        async with admin.transaction():
            await admin.execute("DELETE FROM flexengine_records WHERE number > 1")
            await admin.execute("UPDATE flexengine_leader SET epoch = epoch + 1")
        with suppress(Unavailable):
            await do(venue, "a", order("bid"))
        with pytest.raises(JournalError, match="has lost commits"):
            await venue.wait_stopped()


async def test_a_standby_warns_of_its_settings_and_takes_over_even_if_they_are_refused(url):
    refused = make_setup(calendar={"closed": ["2027-01-20"]})
    with capture_logs() as logs:
        async with make_venue(url) as first:
            await open_series(first)
            await do(first, "a", order("bid"))
            async with make_venue(url, refused) as second:
                assert second.metrics.registry.get_sample_value("flexengine_seq") == first.seq
                await first.close()
                await second.wait_ready()
                assert "trade" in types(await do(second, "b", order("ask", "sell")))
    logged = {log["event"]: log for log in logs}
    assert logged["settings_differ"]["settings"] == ["calendar"]
    assert "change the expiry" in logged["settings_refused"]["cause"]


async def test_a_standby_never_builds_on_a_record_that_has_been_replaced(url, admin):
    async with make_venue(url) as venue:
        await open_series(venue)
    await admin.execute(sql.TRY_LOCK.replace("pg_try_", "pg_"))
    async with make_venue(url) as standby:
        last = "SELECT max(number) FROM flexengine_records"
        await admin.execute(f"UPDATE flexengine_records SET hash = '' WHERE number = ({last})")
        await admin.execute("SELECT pg_advisory_unlock_all()")
        with pytest.raises(JournalError, match="has lost commits"):
            await standby.wait_ready()


async def test_a_standby_never_leads_a_journal_that_a_later_release_has_converted(
    leader, admin, url
):
    async with make_venue(url) as standby:
        await admin.execute("UPDATE flexengine_leader SET format = 3")
        await leader.resign()
        with pytest.raises(JournalError, match="format 3, from a later release"):
            await standby.wait_ready()


async def test_a_stop_that_leaves_no_snapshot_says_so(url, admin):
    async with make_venue(url) as venue:
        await admin.execute("ALTER TABLE flexengine_snapshots ADD CHECK (false)")
        with pytest.raises(JournalError, match="the stop was not clean"):
            await venue.close()
