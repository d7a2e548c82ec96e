"""Every session, and the turning of events into their messages. It has no sockets."""

import time
from collections.abc import Iterable
from contextlib import aclosing
from copy import copy
from typing import Any, cast

from flexengine.core import events
from flexengine.core.events import Event
from flexengine.core.setup import VENUE, Setup
from flexengine.fix.outbound.announcements import ANNOUNCERS
from flexengine.fix.outbound.context import SessionContext
from flexengine.fix.outbound.executions import ExecutionReporter
from flexengine.fix.outbound.fills import net_fill, series_fill
from flexengine.fix.outbound.market_data import Books, Tape
from flexengine.fix.outbound.order_cache import OrderCache
from flexengine.fix.session.state import Session, TimeSource
from flexengine.fix.store import FixStore
from flexengine.journal.store import Changes
from flexengine.logs import get_logger
from flexengine.venue.clocks import RealClock
from flexengine.venue.publishing.books import BOOK_EVENTS
from flexengine.venue.publishing.history import Search
from flexengine.venue.settings import VenueSettings
from flexengine.venue.venue import Venue

_MARKET_DATA_EVENTS = BOOK_EVENTS | {events.SeriesMarked}

_log = get_logger(__name__)


class SessionRegistry:
    """Holds each account's session, and tells each one of the events that it may see.

    A session begins with its first logon. Until some session has, events cost nothing here.
    """

    def __init__(
        self, venue: Venue, settings: VenueSettings, store: FixStore, order_cache: OrderCache
    ):
        self._venue = venue
        self._settings = settings
        self._store = store
        self._time_source = TimeSource(RealClock().seconds, time.monotonic)
        self._order_cache = order_cache
        self._executions = ExecutionReporter(order_cache, self._watchers).handlers
        # Every session that has begun, and those of them whose accounts may still use FIX.
        self.begun: dict[str, SessionContext] = {}
        self.contexts: dict[str, SessionContext] = {}
        # Those with something to save.
        self._unsaved: set[SessionContext] = set()
        # Those with a subscription to market data.
        self._subscribed: set[SessionContext] = set()
        self._changed_books: dict[str, Tape] = {}
        self._setup: Setup | None = None
        self._watching: dict[str | None, list[SessionContext]] = {}

    async def catch_up(self, last_seq: int) -> None:
        """Reports what happened after the sessions were last saved, up to a durable event."""
        for account, numbers in self._store.numbers.items():
            session = self._begin(account, self.new_session(account)).session
            session.numbers = copy(numbers)
            session.undelivered.extend(await self._store.undelivered(account))
        self._apply_settings()
        if self.contexts:
            search = Search(after=self._store.seq, before=last_seq + 1, strategies=True)
            async with aclosing(self._venue.scan(VENUE, search)) as pages:
                async for page in pages:
                    self._report(page)
        self._setup = None

    def new_session(self, account: str) -> Session:
        session = Session("", "", self._time_source)
        self._configure_session(account, session)
        return session

    def context_for(self, account: str, session: Session) -> SessionContext:
        """Every event so far must have been reported."""
        if account not in self.contexts:
            self._begin(account, session)
            self.reconfigure(self._settings, [])
        return self.contexts[account]

    def reconfigure(self, settings: VenueSettings, unreported: list[Event]) -> None:
        self._settings, self._setup = settings, None
        self.report(unreported)

    def report(self, unreported: list[Event]) -> None:
        """These bring the order cache level with the engine."""
        venue = self._venue
        accounts_changed = venue.ready and venue.engine.setup is not self._setup
        if accounts_changed:
            self._apply_settings()
        if self.contexts:
            self._report(unreported)
        if accounts_changed:
            self._order_cache.follow_accounts(
                venue.engine.view, lambda account: bool(self._watchers(account))
            )

    def mark_active(self, context: SessionContext) -> None:
        """Its peer has sent something, or has gone."""
        self._unsaved.add(context)
        (self._subscribed.add if context.subscriptions else self._subscribed.discard)(context)

    def save(self, changes: Changes, seq: int) -> set[SessionContext]:
        """Returns the contexts that may have something to send once the changes are committed."""
        if self._changed_books:
            self._send_market_data()
        unsaved, self._unsaved = self._unsaved, set()
        if self.contexts or unsaved or self._order_cache.unsaved:
            sessions = [(context.account, context.session) for context in unsaved]
            self._store.save(changes, seq, sessions, self._order_cache)
        return unsaved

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
            for context in self.contexts.values():
                if event.seq != context.answered_seq and (seen := context.audience.event(event)):
                    announce(context, seen)
        if self._subscribed and type(event) in _MARKET_DATA_EVENTS:
            tape = self._changed_books.setdefault(cast("Any", event).series, [])
            if isinstance(event, events.Trade | events.TradeBusted):
                tape.append(series_fill(event))
            elif isinstance(event, events.StrategyFill):
                tape.append(net_fill(event))
            elif isinstance(event, events.SeriesMarked):
                tape.append(event)

    def _send_market_data(self) -> None:
        changed, self._changed_books = self._changed_books, {}
        if self._venue.ready:
            books = Books(self._venue.engine.view)
            for context in self._subscribed:
                seen = {s: tape for s, tape in changed.items() if context.audience.sees_symbol(s)}
                for subscription in context.subscriptions.values():
                    subscription.send_changes(books, seen)
            self._unsaved |= self._subscribed

    def _begin(self, account: str, session: Session) -> SessionContext:
        context = SessionContext(
            account, session, self._venue, self._order_cache, self._mark_unsaved
        )
        self.begun[account] = context
        return context

    def _mark_unsaved(self, context: SessionContext) -> None:
        self._unsaved.add(context)

    def _apply_settings(self) -> None:
        accounts = self._settings.accounts
        self._setup, self._watching = self._venue.engine.setup, {}
        self.contexts = {
            name: context
            for name, context in self.begun.items()
            if name in accounts and accounts[name].fix
        }
        for name, context in self.contexts.items():
            fix = accounts[name].fix
            context.audience = self._venue.audience(name, strategies=bool(fix and fix.strategies))
            context.reads_per_second = self._settings.limits.reads_per_second
            self._configure_session(name, context.session)

    def _configure_session(self, account: str, session: Session) -> None:
        settings = self._settings.accounts.get(account)
        if settings and settings.fix:
            session.ours, session.theirs = self._settings.fix.comp_id, settings.fix.comp_id
            session.reset_on_logon = settings.fix.reset_on_logon
            session.reset_at = settings.fix.reset_at

    def _watchers(self, account: str | None) -> list[SessionContext]:
        found = self._watching.get(account)
        if found is None:
            found = [
                context for context in self.contexts.values() if context.audience.sees(account)
            ]
            self._watching[account] = found
        return found
