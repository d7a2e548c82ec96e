"""Every session's desk, and the turning of events into their messages. It has no sockets."""

import time
from collections.abc import Iterable
from contextlib import aclosing
from copy import copy

import structlog

from flexengine.core import events
from flexengine.core.events import Event
from flexengine.core.setup import VENUE, Setup
from flexengine.fix.announcements import ANNOUNCERS
from flexengine.fix.blotter import Blotter
from flexengine.fix.desk import Desk
from flexengine.fix.executions import Executions
from flexengine.fix.market_data import Books, Tape
from flexengine.fix.session import Session
from flexengine.fix.store import Store
from flexengine.journal.store import Changes
from flexengine.venue.history import Search
from flexengine.venue.settings import VenueSettings
from flexengine.venue.venue import Venue

_TAPE = (events.Trade, events.TradeBusted)
_MOVE_BOOKS = (
    *_TAPE,
    events.OrderAccepted,
    events.OrderAmended,
    events.OrderCancelled,
    events.IntervalEnded,
    events.RfqCancelled,
)

_log = structlog.get_logger(__name__)


class Office:
    """A session begins with its first logon. Until some session has, events cost nothing here."""

    def __init__(self, venue: Venue, settings: VenueSettings, store: Store, blotter: Blotter):
        self._venue = venue
        self._settings = settings
        self._store = store
        self._blotter = blotter
        self._executions = Executions(blotter, self._watchers).handlers
        # Every session that has begun, and those of them whose accounts may still use FIX.
        self.begun: dict[str, Desk] = {}
        self.desks: dict[str, Desk] = {}
        # Those with something to save.
        self._touched: set[Desk] = set()
        # Those with a subscription to market data.
        self._subscribed: set[Desk] = set()
        self._changed_books: dict[str, Tape] = {}
        self._setup: Setup | None = None
        self._watching: dict[str | None, list[Desk]] = {}

    async def catch_up(self, last_seq: int) -> None:
        """Reports what happened after the sessions were last saved, up to a durable event."""
        for account, numbers in self._store.numbers.items():
            session = self._begin(account, self.new_session(account)).session
            session.numbers = copy(numbers)
            session.unseen.extend(await self._store.unseen(account))
        self._seat()
        if self.desks:
            search = Search(after=self._store.seq, before=last_seq + 1)
            async with aclosing(self._venue.scan(VENUE, search)) as pages:
                async for page in pages:
                    self._report(page)
        self._setup = None

    def new_session(self, account: str) -> Session:
        session = Session("", "", time.time)
        self._name(account, session)
        return session

    def open_desk(self, account: str, session: Session) -> Desk:
        """Every event so far must have been reported."""
        if account not in self.desks:
            self._begin(account, session)
            self.reconfigure(self._settings, [])
        return self.desks[account]

    def reconfigure(self, settings: VenueSettings, unreported: list[Event]) -> None:
        self._settings, self._setup = settings, None
        self.report(unreported)

    def report(self, unreported: list[Event]) -> None:
        """These bring the blotter level with the engine."""
        venue = self._venue
        accounts_changed = venue.ready and venue.engine.setup is not self._setup
        if accounts_changed:
            self._seat()
        if self.desks:
            self._report(unreported)
        if accounts_changed:
            self._blotter.align(venue.engine.view, lambda account: bool(self._watchers(account)))

    def note(self, desk: Desk) -> None:
        """Its peer has sent something, or has gone."""
        self._touched.add(desk)
        (self._subscribed.add if desk.subscriptions else self._subscribed.discard)(desk)

    def save(self, changes: Changes, seq: int) -> set[Desk]:
        """Returns the desks that may have something to send once the changes are committed."""
        if self._changed_books:
            self._send_market_data()
        touched, self._touched = self._touched, set()
        if self.desks or touched or self._blotter.unsaved:
            sessions = [(desk.account, desk.session) for desk in touched]
            self._store.save(changes, seq, sessions, self._blotter)
        return touched

    def _report(self, unreported: Iterable[Event]) -> None:
        for event in unreported:
            try:
                self._translate(event)
            except Exception:
                # To raise would stop the venue, and the catching up at every start after it.
                _log.exception("fix_fault", seq=event.seq)

    def _translate(self, event: Event) -> None:
        if execute := self._executions.get(type(event)):
            execute(event)
        elif announce := ANNOUNCERS.get(type(event)):
            for desk in self.desks.values():
                if seen := desk.audience.event(event):
                    announce(desk, seen)
        if self._subscribed and isinstance(event, _MOVE_BOOKS):
            tape = self._changed_books.setdefault(event.series, [])
            if isinstance(event, _TAPE):
                tape.append(event)

    def _send_market_data(self) -> None:
        changed, self._changed_books = self._changed_books, {}
        if self._venue.ready:
            books = Books(self._venue.engine.view)
            for desk in self._subscribed:
                for subscription in desk.subscriptions.values():
                    subscription.send_changes(books, changed)
            self._touched |= self._subscribed

    def _begin(self, account: str, session: Session) -> Desk:
        desk = Desk(account, session, self._venue, self._blotter, self._touch)
        self.begun[account] = desk
        return desk

    def _touch(self, desk: Desk) -> None:
        self._touched.add(desk)

    def _seat(self) -> None:
        accounts = self._settings.accounts
        self._setup, self._watching = self._venue.engine.setup, {}
        self.desks = {
            name: desk
            for name, desk in self.begun.items()
            if name in accounts and accounts[name].fix
        }
        for name, desk in self.desks.items():
            desk.audience = self._venue.audience(name)
            desk.reads_per_second = self._settings.limits.reads_per_second
            self._name(name, desk.session)

    def _name(self, account: str, session: Session) -> None:
        settings = self._settings.accounts.get(account)
        if settings and settings.fix:
            session.ours, session.theirs = self._settings.fix.comp_id, settings.fix.comp_id
            session.reset_on_logon = settings.fix.reset_on_logon

    def _watchers(self, account: str | None) -> list[Desk]:
        found = self._watching.get(account)
        if found is None:
            found = [desk for desk in self.desks.values() if desk.audience.sees(account)]
            self._watching[account] = found
        return found
