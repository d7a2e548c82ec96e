"""The gateway for one term of the venue's lead. It keeps the sessions in step with the journal.

A message is counted, its command is run and its answers are numbered in one go, so all of that is
in one batch. Sealing the batch adds the sessions' rows, and only its commit lets the answers out.
"""

import asyncio
from collections.abc import AsyncIterator, Callable
from ipaddress import IPv6Address, ip_address
from typing import NamedTuple

import structlog

from flexengine.core.events import Event
from flexengine.fix.codec.decoding import Message
from flexengine.fix.codec.framing import Frame, Garbled
from flexengine.fix.codec.refusals import Refused
from flexengine.fix.connection import Connection
from flexengine.fix.inbound.dispatch import Application
from flexengine.fix.outbound.announcements import send_running_rfqs
from flexengine.fix.outbound.context import SessionContext
from flexengine.fix.outbound.order_cache import OrderCache
from flexengine.fix.registry import SessionRegistry
from flexengine.fix.session.logon import LogonRefusedError, check_logon, refusal
from flexengine.fix.session.protocol import SessionProtocol, State
from flexengine.fix.session.state import KEPT_MESSAGES, Outbox, Resend, Session
from flexengine.fix.store import FixStore
from flexengine.venue.sequencing.batch import Batch
from flexengine.venue.settings import VenueSettings
from flexengine.venue.tokens import Tokens
from flexengine.venue.venue import Venue

# With this many events in the open batch, messages wait for the next. The venue would refuse
# their commands at somewhat over twice as many.
_BUSY_EVENTS = 4_000
_RESEND_PAGE = 500

_log = structlog.get_logger(__name__)


class _LoggedOn(NamedTuple):
    context: SessionContext
    connection: Connection
    stop_watching: Callable[[], object]


class FixGateway:
    def __init__(self, venue: Venue, settings: VenueSettings, tokens: Tokens) -> None:
        self.ended = asyncio.Event()
        self._venue, self._tokens = venue, tokens
        self._store = FixStore(venue)
        # None until it has caught up.
        self._registry: SessionRegistry | None = None
        self._logged_on: dict[str, _LoggedOn] = {}
        self._unreported: list[Event] = []
        self._open_events = 0
        self._commit_is_due = False
        self._to_flush: dict[Connection, None] = {}
        self._held: list[tuple[Connection, Outbox, bool]] = []
        self.reconfigure(settings)

    @property
    def is_open(self) -> bool:
        return self._registry is not None and not self.ended.is_set()

    async def open(self) -> None:
        """It must be attached already: what happens meanwhile waits in `_unreported`."""
        last_seq, settings = self._venue.engine.seq, self._settings
        self._unreported.clear()
        await self._venue.commit()
        order_cache = OrderCache(await self._store.load())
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
        self.report()
        for context in self._registry.save(batch.changes, batch.seq):
            if logged_on := self._logged_on.get(context.account):
                self._to_flush[logged_on.connection] = None
        to_flush, self._to_flush = self._to_flush, {}
        # Those that have had the least go first.
        for connection in sorted(to_flush, key=lambda each: each.taken):
            self._held.append((connection, *connection.end_turn()))

    def after_commit(self, batch: Batch) -> None:
        held, self._held = self._held, []
        for connection, output, is_last in held:
            connection.release(output, is_last)

    def interrupted(self) -> None:
        self.ended.set()
        waiting = [connection for connection, *_ in self._held]
        visiting = [logged_on.connection for logged_on in self._logged_on.values()]
        for connection in (*waiting, *visiting, *self._to_flush):
            connection.abort("the venue has stopped trading")

    # What connections call.

    @property
    def is_busy(self) -> bool:
        return self._open_events >= _BUSY_EVENTS or not self._venue.ready

    def report(self) -> None:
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
            raise refusal(session, logon, "Password (554) must be the account's token")
        context = registry.context_for(account, session)
        protocol = connection.protocol = SessionProtocol(session, Application(context, self.report))
        connection.account = account
        stop_watching = self._tokens.watch(account, lambda: connection.drop("Access has changed"))
        self._logged_on[account] = _LoggedOn(context, connection, stop_watching)
        self._venue.connect(account)
        _log.info("fix_logon", account=account, address=connection.address)
        protocol.log_on(logon)
        if protocol.state is State.OPEN:
            _after_logon(context, protocol, logon)

    def commit(self, connection: Connection) -> None:
        if self._registry and (context := self._registry.begun.get(connection.account)):
            self._registry.note(context)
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

    async def replay(self, account: str, session: Session, span: Resend) -> AsyncIterator[bytes]:
        first = span.first
        if first < (oldest := session.numbers.next_out - KEPT_MESSAGES):
            _log.warning("fix_resend_too_old", account=account, first=first, oldest=oldest)
        # A gap that spans pages is still one gap fill.
        for start in range(max(first, oldest), span.last + 1, _RESEND_PAGE):
            end = min(start + _RESEND_PAGE - 1, span.last)
            if stored := await self._store.sent(account, span.epoch, start, end):
                yield b"".join(session.replay(first, stored[-1].seq, stored))
                first = stored[-1].seq + 1
        yield b"".join(session.replay(first, span.last, []))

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
            self._venue.commit()


def _after_logon(context: SessionContext, protocol: SessionProtocol, logon: Message) -> None:
    flag = logon.body.get("CancelOnDisconnect")
    try:
        if flag:
            context.submit("set_cancel_on_disconnect", {}, enabled=flag == "Y")
    except Refused as refused:
        # Otherwise it would trade on with the wrong belief. A drop copy may well send N.
        if flag == "Y" or refused.reason != "not_permitted":
            protocol.drop(f"CancelOnDisconnect (8013): {refused.text}")
            return
    send_running_rfqs(context)
