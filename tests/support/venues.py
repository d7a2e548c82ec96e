"""A venue in process, with no gateway, and a journal in memory that a test can hold up or fail."""

import asyncio
from datetime import timedelta

from flexengine.core.codec import parse_command
from flexengine.core.setup import VENUE
from flexengine.journal import Journal, journal_at
from flexengine.journal.records import ORIGIN
from flexengine.journal.store import LAST_KEY, SNAPSHOTS_KEPT, Interrupted
from flexengine.venue.clocks import SandboxClock
from flexengine.venue.publishing.history import Search
from flexengine.venue.venue import Venue
from tests.support.desk import CALL, make_setup, moment, of_type

PUT = "LEG27-20270120-231.25-P-E"


def make_venue(place=None, setup=None, start="2027-01-12 09:15", speed=None, **options):
    """Its clock is paused, unless it is given a speed."""
    journal = place or MemoryJournal()
    options.setdefault("clock", SandboxClock(moment(start), speed=speed or 1, paused=not speed))
    journal = journal if isinstance(journal, Journal) else journal_at(journal)
    return Venue(journal, setup or make_setup(), **options)


def command(type, **fields):
    return parse_command({"type": type, **fields})


def order(id, side="buy", price="2", quantity=10, series=CALL, **fields):
    terms = {"series": series, "side": side, "price": price, "quantity": quantity}
    return command("place_order", id=id, **terms, **fields)


def rfq(id="r", series=CALL, **fields):
    return command("submit_rfq", id=id, series=series, quantity=20, **fields)


def poison():
    """A command that no validation would pass, on which the engine raises."""
    made = order("poison")
    object.__setattr__(made, "quantity", None)
    return made


async def do(venue, sender, *commands):
    events = (await venue.submit(sender, commands)).events
    assert not of_type(events, "rejected")
    return events


async def open_series(venue, series=CALL):
    await do(venue, "f", rfq(f"open {series}", series))
    await venue.advance(timedelta(minutes=5))


async def history(venue, account=VENUE, **search):
    return await venue.history(account, Search(**search), limit=1_000_000)


def every_book(view):
    symbols = [*view.symbols(), *(each.series for each in view.strategies())]
    return {symbol: view.book(symbol) for symbol in symbols}


def types(events):
    return [event.type for event in events]


async def until(condition, seconds=30):
    async with asyncio.timeout(seconds):
        while not condition():  # noqa: ASYNC110
            await asyncio.sleep(0.005)


async def turns(count=20):
    """Lets everything run that needs no thread and no time."""
    for _ in range(count):
        await asyncio.sleep(0)


class MemoryJournal(Journal):
    has_standbys = False
    name = "memory"

    def __init__(self, records=(), rows=(), saved=()):
        self.records, self.rows, self.saved = list(records), dict(rows), dict(saved)
        # Appends wait while it is clear.
        self.gate = asyncio.Event()
        self.gate.set()
        # It is told "before" and "after" each write, and may raise Interrupted.
        self.at_boundary = lambda side: None
        self._leading = False

    def copy(self):
        """What a crash at this moment would leave."""
        return MemoryJournal(self.records, self.rows, self.saved)

    def fail(self, when):
        def at_boundary(side):
            if side == when:
                raise Interrupted("disk full")

        self.at_boundary = at_boundary

    async def open(self, *, create=False):
        pass

    async def close(self):
        await self.resign()

    async def lead(self):
        was_free, self._leading = not self._leading, True
        return was_free

    async def hold(self):
        await asyncio.Future()

    async def resign(self):
        self._leading = False

    async def append(self, records, changes):
        await self.gate.wait()
        self.at_boundary("before")
        self.records += records
        kept = {k: v for k, v in self.rows.items() if not k.startswith(tuple(changes.prefixes))}
        self.rows = kept | changes.rows
        self.at_boundary("after")

    async def head(self):
        return self.records[-1] if self.records else ORIGIN

    async def read(self, first, last, *, backwards=False):
        found = [record for record in self.records if first <= record.number <= last]
        return (found[::-1] if backwards else found)[:3]

    async def find(self, column, least):
        numbers = (record.number for record in self.records if getattr(record, column) >= least)
        return next(numbers, (await self.head()).number + 1)

    async def state(self, first="", last=LAST_KEY):
        rows = {key: row for key, row in sorted(self.rows.items()) if first <= key <= last}
        return (await self.head()).number, rows

    async def save_snapshot(self, snapshot):
        self.at_boundary("before")
        self.saved[snapshot.record] = snapshot
        newest = sorted(self.saved)[-SNAPSHOTS_KEPT:]
        self.saved = {n: each for n, each in self.saved.items() if each.at_stop or n in newest}
        self.at_boundary("after")

    async def snapshot(self, before):
        return self.saved.get(max((n for n in self.saved if n < before), default=None))
