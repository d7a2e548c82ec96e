"""One signed-in WebSocket: commands up; answers, events and heartbeats down.

Frames go straight to the transport from whichever callback has them, so an answer waits for no
task. Memory stays bounded because nothing more is read, from the peer or from the subscription,
while the transport is full.
"""

import asyncio
from contextlib import ExitStack, aclosing
from typing import Annotated

from pydantic import Field

from flexengine.api.context import ApiContext
from flexengine.api.errors import EXPECTED, ApiError, as_api_error
from flexengine.api.stream import frames
from flexengine.api.stream.submitter import Submitter
from flexengine.api.transport.websocket import WebSocketConnection
from flexengine.contracts.product import Data
from flexengine.logs import get_logger
from flexengine.venue.publishing.history import Search
from flexengine.venue.publishing.subscriptions import Subscription, Update

# A reader this close to the head may gather live updates while it reads the rest.
_NEAR_EVENTS = 5_000
# Without cancel on disconnect there is no hurry, and a bot may be stopped in a debugger.
_SILENT_PERIODS_ALLOWED = 12

_log = get_logger(__name__)


class StreamOptions(Data):
    """The parameters in a stream's URL."""

    after: Annotated[int, Field(ge=0)] | None = None
    history: Annotated[str, Field(max_length=64)] | None = None
    events: bool = True
    strategies: bool = False


def close_with_error(context: ApiContext, websocket: WebSocketConnection, cause: ApiError) -> None:
    if websocket.is_open:
        context.errors.labels(cause.body.error).inc()
    websocket.send_frames([frames.close_frame(cause.body)])
    websocket.close(4000 + cause.status, cause.body.error)


class StreamSession:
    """Sends one account its snapshot and events, and ends the stream if it falls silent."""

    def __init__(
        self,
        context: ApiContext,
        websocket: WebSocketConnection,
        account: str,
        options: StreamOptions,
    ) -> None:
        self._options = options
        self._context = context
        self._venue = context.venue
        self._websocket = websocket
        self._account = account
        self._token_sha256 = context.settings.accounts[account].token_sha256
        self._subscription: Subscription | None = None
        self._submitter = Submitter(context, account, self._answer, strategies=options.strategies)
        self._quiet = False
        self._ending = "closed"

    async def run(self) -> None:
        context, account, after = self._context, self._account, self._options.after
        log = _log.bind(account=account, address=self._websocket.address)
        log.info("stream_opened", after=after)
        with ExitStack() as cleanup:
            cleanup.enter_context(self._venue.connected(account))
            cleanup.callback(context.tokens.watch(account, self._access_changed))
            context.streams[account].add(self._heartbeat)
            cleanup.callback(context.streams[account].discard, self._heartbeat)
            cleanup.callback(asyncio.create_task(self._keep_alive()).cancel)
            try:
                if self._options.events:
                    subscription = await self._catch_up(after, cleanup)
                    cleanup.callback(asyncio.create_task(self._forward(subscription)).cancel)
                else:
                    self._heartbeat()
                await self._submitter.read_frames(self._websocket)
            except EXPECTED as error:
                self._end(as_api_error(error))
        log.info("stream_closed", cause=self._ending)

    async def _catch_up(self, after: int | None, cleanup: ExitStack) -> Subscription:
        while after is not None and (head := self._venue.seq) - after > _NEAR_EVENTS:
            await self._send_missed(after, head)
            after = head
        subscription = await self._venue.subscribe(
            self._account, strategies=self._options.strategies
        )
        cleanup.enter_context(subscription)
        subscription.dropped.add_done_callback(lambda done: self._dropped(done.result()))
        snapshot, subscription.snapshot = subscription.snapshot, None
        assert snapshot is not None
        if after is not None:
            await self._send_missed(after, snapshot.seq)
        self._check_open()
        me, history = self._context.me(self._account), self._venue.lineage.id
        self._send([await frames.snapshot(snapshot, self._context.clock(), me, history)])
        self._subscription = subscription
        return subscription

    async def _send_missed(self, after: int, last: int) -> None:
        search = Search(after=after, before=last + 1, strategies=self._options.strategies)
        history = self._venue.lineage.id
        async with aclosing(self._venue.scan(self._account, search)) as pages:
            async for events in pages:
                await self._websocket.writable.wait()
                self._check_open()
                if events:
                    self._send([frames.missed_events(events, self._context.clock(), history)])

    async def _forward(self, subscription: Subscription) -> None:
        try:
            async for update in subscription:
                self._send(self._frames([update, *subscription.drain()]))
                await self._websocket.writable.wait()
        except EXPECTED:
            # `_dropped` says why.
            return

    def _answer(self, _: object) -> None:
        if not self._submitter.has_answers:
            return
        out = self._frames(self._subscription.drain()) if self._subscription else []
        out += self._submitter.take_answers()
        most = self._context.settings.limits.backlog_bytes
        if self._websocket.unsent_bytes > most:
            self._end(ApiError("slow_reader", f"over {most:,} bytes were left unread"))
        self._send(out)

    def _frames(self, updates: list[Update]) -> list[bytes]:
        if not updates:
            return []
        clock = self._context.clock()
        return [frames.events(u.seq, clock, u.events_json, u.books_json) for u in updates]

    async def _keep_alive(self) -> None:
        """It counts heartbeats and reads no clock, so our own pause is not held against a peer."""
        silent_seconds = 0.0
        while True:
            limits = self._context.settings.limits
            await asyncio.sleep(limits.heartbeat_seconds)
            silent_seconds = (
                0 if self._websocket.take_activity() else silent_seconds + limits.heartbeat_seconds
            )
            self._websocket.ping()
            try:
                # A venue that is stopping still answers what it has taken.
                if self._submitter.is_idle:
                    self._context.check_ready()
                if silent_seconds >= limits.silence_seconds:
                    self._check_silence(silent_seconds / limits.silence_seconds)
            except EXPECTED as error:
                self._end(as_api_error(error))
            if self._quiet and self._websocket.writable.is_set():
                self._heartbeat()
            self._quiet = True

    def _check_silence(self, periods: float) -> None:
        accounts = self._venue.engine.view.accounts(self._account)
        if periods >= _SILENT_PERIODS_ALLOWED or any(
            each.cancel_on_disconnect for each in accounts
        ):
            raise ApiError("timed_out", "pings went unanswered")

    def _heartbeat(self) -> None:
        self._send([frames.heartbeat(self._context.clock())])

    def _send(self, out: list[bytes]) -> None:
        self._quiet = False
        self._websocket.send_frames(out)

    def _check_open(self) -> None:
        if not self._websocket.is_open:
            raise ApiError("unavailable", "the connection has ended")

    def _access_changed(self) -> None:
        entry = self._context.settings.accounts.get(self._account)
        if entry and entry.token_sha256 == self._token_sha256:
            self._end(ApiError("unavailable", "the account's settings have changed; reconnect"))
        else:
            self._end(ApiError("unauthorized", "the token has been revoked or replaced"))

    def _dropped(self, cause: Exception) -> None:
        self._end(as_api_error(cause))

    def _end(self, cause: ApiError) -> None:
        if self._websocket.is_open:
            self._ending = cause.body.error
        close_with_error(self._context, self._websocket, cause)
