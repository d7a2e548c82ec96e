"""The gateway for one term of the venue's lead. It keeps the sessions in step with the journal.

A message is counted, its command is run and its answers are numbered in one go, so all of that is
in one batch. Sealing the batch adds the sessions' rows, and only its commit lets the answers out.
"""

import asyncio
from collections.abc import AsyncIterator, Callable, Coroutine
from functools import partial
from ipaddress import IPv6Address, ip_address
from typing import NamedTuple

from flexengine.core.events import Event
from flexengine.fix.codec.decoding import Message
from flexengine.fix.codec.framing import Frame, Garbled
from flexengine.fix.connection import Connection
from flexengine.fix.inbound.dispatch import Dispatcher
from flexengine.fix.outbound.announcements import send_running_rfqs
from flexengine.fix.outbound.context import SessionContext
from flexengine.fix.registry import SessionRegistry
from flexengine.fix.session.logon import LogonRefusedError, check_logon, logon_refusal
from flexengine.fix.session.protocol import SessionProtocol, State
from flexengine.fix.session.resend import resend_pages
from flexengine.fix.session.state import Outbox, ResendRange, Session
from flexengine.fix.store import FixStore
from flexengine.logs import get_logger
from flexengine.venue.rate_limit import RateLimiter
from flexengine.venue.sequencing.batch import Batch
from flexengine.venue.settings import VenueSettings
from flexengine.venue.tokens import Tokens
from flexengine.venue.venue import Venue

# With this many events in the open batch, messages wait for the next. The venue would refuse
# their commands at somewhat over twice as many.
_BUSY_EVENTS = 4_000

_log = get_logger(__name__)


class _LoggedOn(NamedTuple):
    context: SessionContext
    connection: Connection
    stop_watching: Callable[[], object]


class FixGateway:
    """Logs connections on and off, and releases their output when each batch is durable."""

    def __init__(self, venue: Venue, settings: VenueSettings, tokens: Tokens) -> None:
        self.ended = asyncio.Event()
        self._venue, self._tokens = venue, tokens
        self._store = FixStore(venue)
        self._reads = RateLimiter("an account may ask about {rate} things a second")
        # None until it has caught up.
        self._registry: SessionRegistry | None = None
        self._logged_on: dict[str, _LoggedOn] = {}
        self._unreported: list[Event] = []
        self._open_events = 0
        self._commit_is_due = False
        self._to_flush: dict[Connection, None] = {}
        self._held: list[tuple[Connection, Outbox, bool]] = []
        self._tasks: set[asyncio.Task[None]] = set()
        self.reconfigure(settings)

    @property
    def is_open(self) -> bool:
        return self._registry is not None and not self.ended.is_set()

    async def open(self) -> None:
        """It must be attached already: what happens meanwhile waits in `_unreported`."""
        last_seq, settings = self._venue.engine.seq, self._settings
        self._unreported.clear()
        await self._venue.commit()
        order_cache = await self._store.load()
        registry = SessionRegistry(self._venue, settings, self._store, order_cache)
        await registry.catch_up(last_seq)
        self._registry = registry
        self.reconfigure(self._settings)
        await self._venue.commit()

    def reconfigure(self, settings: VenueSettings) -> None:
        self._settings = settings
        accounts = settings.accounts.items()
        self._accounts = {each.fix.comp_id: name for name, each in accounts if each.fix}
        for logged_on in list(self._logged_on.values()):
            if logged_on.context.session.ours != settings.fix.comp_id:
                logged_on.connection.drop("The venue's CompID has changed")
        if self._registry and self._venue.ready:
            unreported, self._unreported = self._unreported, []
            self._registry.reconfigure(settings, unreported)
            self._ask_for_commit()

    # What the venue calls.

    def observe(self, events: list[Event]) -> None:
        self._unreported += events
        self._open_events += len(events)
        self._commit_is_due = True

    def before_commit(self, batch: Batch) -> None:
        self._open_events, self._commit_is_due = 0, False
        if self._registry is None:
            return
        self.report_events()
        for context in self._registry.save(batch.changes, batch.seq):
            if logged_on := self._logged_on.get(context.account):
                self._to_flush[logged_on.connection] = None
        to_flush, self._to_flush = self._to_flush, {}
        # Those that have had the least go first.
        for connection in sorted(to_flush, key=lambda each: each.seconds_taken):
            self._held.append((connection, *connection.end_turn()))

    def after_commit(self, batch: Batch) -> None:
        held, self._held = self._held, []
        for connection, output, is_last in held:
            connection.release(output, is_last)

    def interrupted(self) -> None:
        self.ended.set()
        for task in self._tasks:
            task.cancel()
        waiting = [connection for connection, *_ in self._held]
        connected = [logged_on.connection for logged_on in self._logged_on.values()]
        for connection in (*waiting, *connected, *self._to_flush):
            connection.abort("the venue has stopped trading")

    # What connections call.

    @property
    def is_busy(self) -> bool:
        return self._open_events >= _BUSY_EVENTS or not self._venue.ready

    def report_events(self) -> None:
        if self._registry and self._unreported:
            unreported, self._unreported = self._unreported, []
            self._registry.report(unreported)

    def log_on(self, connection: Connection, first: Frame | Garbled) -> None:
        registry = self._registry
        if registry is None or self.ended.is_set() or not self._venue.ready:
            raise LogonRefusedError("the venue is not trading")
        session, logon = check_logon(first, self._session)
        account = self._accounts[session.theirs]
        if not self._is_authentic(account, logon, connection.address):
            raise logon_refusal(session, logon, "Password (554) must be the account's token")
        context = registry.context_for(account, session)
        run_later = partial(self._run_later, connection)
        dispatcher = Dispatcher(context, self._reads, self.report_events, run_later)
        protocol = connection.protocol = SessionProtocol(session, dispatcher, logon)
        connection.account = account
        stop_watching = self._tokens.watch(account, lambda: connection.drop("Access has changed"))
        self._logged_on[account] = _LoggedOn(context, connection, stop_watching)
        self._venue.connect(account)
        _log.info("fix_logon", account=account, address=connection.address)
        if protocol.state is State.OPEN:
            if problem := dispatcher.set_cancel_on_disconnect(logon):
                protocol.drop(problem)
            else:
                send_running_rfqs(context)

    def commit(self, connection: Connection) -> None:
        if self._registry and (context := self._registry.begun.get(connection.account)):
            self._registry.mark_active(context)
            self._to_flush[connection] = None
            self._ask_for_commit()

    def log_off(self, connection: Connection, cause: str) -> None:
        logged_on = self._logged_on.get(connection.account)
        if logged_on and logged_on.connection is connection:
            del self._logged_on[connection.account]
            logged_on.stop_watching()
            logged_on.context.subscriptions.clear()
            self._venue.disconnect(connection.account)
            self.commit(connection)
            _log.info("fix_logout", account=connection.account, cause=cause)

    def resend(self, account: str, session: Session, wanted: ResendRange) -> AsyncIterator[bytes]:
        return resend_pages(session, wanted, partial(self._store.sent, account))

    def _run_later(self, connection: Connection, work: Coroutine[None, None, None]) -> None:
        """For a request that must read the journal. Its answer is committed like any other."""

        def finish(task: asyncio.Task[None]) -> None:
            self._tasks.discard(task)
            if task.cancelled():
                return
            if error := task.exception():
                _log.error("fix_fault", account=connection.account, exc_info=error)
                connection.drop("The venue met a fault of its own")
            self.commit(connection)

        task = asyncio.create_task(work)
        task.add_done_callback(finish)
        self._tasks.add(task)

    def _session(self, comp_id: str) -> Session | None:
        account = self._accounts.get(comp_id)
        if account is None or self._registry is None:
            return None
        context = self._registry.contexts.get(account)
        return context.session if context else self._registry.new_session(account)

    def _is_authentic(self, account: str, logon: Message, address: str) -> bool:
        if self._tokens.account(logon.body.get("Password", "")) == account:
            return True
        fix = self._settings.accounts[account].fix
        if not (fix and fix.allow_from and address):
            return False
        peer = ip_address(address)
        if isinstance(peer, IPv6Address):
            peer = peer.ipv4_mapped or peer
        return any(peer in network for network in fix.allow_from)

    def _ask_for_commit(self) -> None:
        if not self._commit_is_due and self._venue.ready:
            self._commit_is_due = True
            self._venue.request_commit()
