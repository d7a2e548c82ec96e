"""What a process does between winning the lead and trading: checks, downtime and settings."""

import secrets
from datetime import datetime, timedelta

from flexengine.core.commands import Configure, VenueStarted, VenueStopped
from flexengine.core.engine import Engine
from flexengine.core.events import Event, Rejected
from flexengine.core.setup import VENUE, Setup
from flexengine.inputs.problems import InputError
from flexengine.journal.records import JournalError, as_array, as_recorded, encode_step
from flexengine.journal.recovery import Replica, lost
from flexengine.journal.releases import note_release
from flexengine.journal.store import Changes, Journal
from flexengine.logs import get_logger
from flexengine.venue.clocks import Clock, SandboxClock
from flexengine.venue.sequencing.runner import Runner
from flexengine.venue.sequencing.sequencer import Services

# A host's clock may be stepped back a little. The engine's then stands still until it catches up.
_CLOCK_SLACK = timedelta(minutes=1)
_CLOCK_KEY = "venue/clock"

_log = get_logger(__name__)


async def take_over(
    services: Services, replica: Replica, setup: Setup, changes: Changes, *, is_start: bool
) -> Runner:
    """Downtime is a halt from the last record. It is applied before any overdue timer.

    `changes` commit with the term's first record. Refused settings stop a start, which someone is
    watching, but never a takeover.
    """
    journal, clock = services.journal, services.clock
    if await journal.head() != replica.head:
        raise lost(replica.head)
    if replica.engine is None:
        engine = await _create_journal(services, replica, setup, changes)
        _set_clock(clock, engine)
        return Runner(engine, Changes(), services.listeners)
    engine = replica.engine
    _set_clock(clock, engine)
    runner = Runner(engine, changes, services.listeners)
    await note_release(journal, changes, replica.head.number + 1)
    runner.step(engine.now, VenueStopped())
    if setup.revision > engine.setup.revision:
        # First, so that what fell due during an upgrade, such as the clearing run, is corrected.
        corrected = engine.setup.model_copy(update={"revision": setup.revision})
        runner.step(engine.now, Configure(setup=corrected))
    now = clock.now()
    try:
        _apply_settings(runner, setup, now)
    except InputError as error:
        if is_start:
            raise
        _log.error("settings_refused", cause=str(error))
    runner.step(now, VenueStarted())
    return runner


def with_secret_seed(setup: Setup, engine: Engine | None) -> Setup:
    """The seed is drawn for a new journal, and never changes."""
    seed = secrets.randbits(63) if engine is None else engine.setup.seed
    return setup.model_copy(update={"seed": seed})


async def check_kind_of_clock(journal: Journal, clock: Clock) -> None:
    """A sandbox's clock would carry a real journal into the future, for good."""
    kept = await journal.row(_CLOCK_KEY)
    if kept == b"real" and clock.sandbox:
        message = "runs on the real clock; leave out --start, or use a new data folder"
        raise JournalError(f"the journal in {journal.name} {message}")
    if kept == b"sandbox" and not clock.sandbox:
        message = "is a sandbox's; give --start, or use a new data folder"
        raise JournalError(f"the journal in {journal.name} {message}")


def accounts_to_remove(engine: Engine, setup: Setup) -> dict[str, dict[str, int]]:
    """The accounts that `setup` leaves out although they have orders or positions."""
    view = engine.view
    held = {
        name: {"orders": len(view.orders(name)), "positions": len(view.positions(name))}
        for name in engine.setup.accounts
        if name not in setup.accounts
    }
    return {name: counts for name, counts in held.items() if any(counts.values())}


def check_applied(events: list[Event], removed: dict[str, dict[str, int]]) -> None:
    """Raises InputError if the engine refused new settings, and otherwise logs their harm."""
    for event in events:
        if isinstance(event, Rejected):
            rule = f" (rule {event.rule})" if event.rule else ""
            raise InputError(f"the new settings are refused: {event.message}{rule}")
    if removed:
        effect = "their orders are cancelled; their positions stay, and return with the accounts"
        _log.warning("accounts_removed", accounts=removed, effect=effect)


def _apply_settings(runner: Runner, setup: Setup, now: datetime) -> None:
    if setup != runner.engine.setup:
        removed = accounts_to_remove(runner.engine, setup)
        check_applied(runner.step(now, *as_recorded([Configure(setup=setup)])), removed)


def _set_clock(clock: Clock, engine: Engine) -> None:
    if isinstance(clock, SandboxClock):
        clock.set(engine.now)
    elif clock.now() < engine.now - _CLOCK_SLACK:
        raise JournalError(
            f"this host's clock reads {clock.now():%Y-%m-%d %H:%M:%S}, but the journal "
            f"has reached {engine.now:%Y-%m-%d %H:%M:%S}; put the clock right first"
        )


async def _create_journal(
    services: Services, replica: Replica, setup: Setup, changes: Changes
) -> Engine:
    """The first record holds the settings and the seed."""
    journal, clock = services.journal, services.clock
    now = clock.origin if isinstance(clock, SandboxClock) else clock.now()
    step = encode_step(now, VENUE, [Configure(setup=setup)])
    record = replica.head.followed_by(0, now, as_array([step]), b"[]")
    changes.put(_CLOCK_KEY, b"sandbox" if clock.sandbox else b"real")
    await note_release(journal, changes, record.number)
    replica.apply(record)
    await journal.append([record], changes)
    _log.info("journal_created", journal=journal.name)
    assert replica.engine is not None
    return replica.engine
