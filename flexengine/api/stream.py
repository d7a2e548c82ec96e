"""One signed-in WebSocket: commands up; answers, events and heartbeats down.

Frames go straight to the transport from whichever callback has them, so an answer waits for no
task. Memory stays bounded because nothing more is read, from the peer or from the subscription,
while the transport is full.
"""

import asyncio
import time
from collections import deque
from contextlib import ExitStack, aclosing
from typing import Any

import structlog

from flexengine.api import frames
from flexengine.api.commands import NO_EVENTS, answer_fields
from flexengine.api.decoding import Ref, frame_commands, frame_ref, parse_commands
from flexengine.api.errors import EXPECTED, ApiError, as_api_error
from flexengine.api.gateway import Gateway
from flexengine.api.peer import Peer
from flexengine.core.codec import decode_json, encode
from flexengine.venue.history import Search
from flexengine.venue.streams import Subscription, Update

_MAX_FRAMES_IN_HAND = 2_000
# A reader this close to the head may gather live updates while it reads the rest.
_NEAR_EVENTS = 5_000
# A refused frame costs its sender this many times as long as it cost the venue.
_REFUSAL_PENALTY = 4
# Without cancel on disconnect there is no hurry, and a bot may be stopped in a debugger.
_PATIENCE = 12

_log = structlog.get_logger(__name__)


def hang_up(gateway: Gateway, peer: Peer, cause: ApiError) -> None:
    if peer.is_open:
        gateway.errors.labels(cause.body.error).inc()
    peer.send_frames([frames.farewell(cause.body)])
    peer.hang_up(4000 + cause.status, cause.body.error)


class Stream:
    def __init__(self, gateway: Gateway, peer: Peer, account: str) -> None:
        self._gateway = gateway
        self._venue = gateway.venue
        self._peer = peer
        self._account = account
        self._token_sha256 = gateway.settings.accounts[account].token_sha256
        self._loop = asyncio.get_running_loop()
        self._subscription: Subscription | None = None
        # The frames that have no answer yet, in order.
        self._in_hand: deque[tuple[Ref, asyncio.Future[Any]]] = deque()
        self._quiet = False
        self._ending = "closed"

    async def run(self, after: int | None, *, with_events: bool) -> None:
        gateway, account = self._gateway, self._account
        log = _log.bind(account=account, address=self._peer.address)
        log.info("stream_opened", after=after)
        with ExitStack() as cleanup:
            cleanup.enter_context(self._venue.connected(account))
            cleanup.callback(gateway.tokens.watch(account, self._access_changed))
            gateway.streams[account].add(self._heartbeat)
            cleanup.callback(gateway.streams[account].discard, self._heartbeat)
            cleanup.callback(asyncio.create_task(self._watch()).cancel)
            try:
                if with_events:
                    subscription = await self._catch_up(after, cleanup)
                    cleanup.callback(asyncio.create_task(self._forward(subscription)).cancel)
                else:
                    self._heartbeat()
                await self._take_frames()
            except EXPECTED as error:
                self._end(as_api_error(error))
        log.info("stream_closed", cause=self._ending)

    async def _catch_up(self, after: int | None, cleanup: ExitStack) -> Subscription:
        while after is not None and (head := self._venue.seq) - after > _NEAR_EVENTS:
            await self._send_missed(after, head)
            after = head
        subscription = cleanup.enter_context(await self._venue.subscribe(self._account))
        subscription.dropped.add_done_callback(lambda done: self._dropped(done.result()))
        snapshot, subscription.snapshot = subscription.snapshot, None
        assert snapshot is not None
        if after is not None:
            await self._send_missed(after, snapshot.seq)
        self._check_open()
        me = self._gateway.me(self._account)
        self._send([frames.snapshot(snapshot, self._gateway.clock(), me)])
        self._subscription = subscription
        return subscription

    async def _send_missed(self, after: int, last: int) -> None:
        search = Search(after=after, before=last + 1)
        async with aclosing(self._venue.scan(self._account, search)) as pages:
            async for events in pages:
                await self._peer.writable.wait()
                self._check_open()
                if events:
                    clock = self._gateway.clock()
                    self._send([frames.events(events[-1].seq, clock, encode(events), b"[]")])

    async def _forward(self, subscription: Subscription) -> None:
        try:
            async for update in subscription:
                self._send(self._frames([update, *subscription.drain()]))
                await self._peer.writable.wait()
        except EXPECTED:
            # `_dropped` says why.
            return

    async def _take_frames(self) -> None:
        peer, in_hand = self._peer, self._in_hand
        while (frame := await peer.next_frame()) is not None:
            began, ref = time.monotonic(), None
            try:
                data = decode_json(frame)
                ref = frame_ref(data)
                outcome = self._submit(frame_commands(data))
            except EXPECTED as error:
                outcome = self._loop.create_future()
                outcome.set_result(as_api_error(error))
            in_hand.append((ref, outcome))
            outcome.add_done_callback(self._answer)
            if outcome.done():
                await asyncio.sleep((time.monotonic() - began) * _REFUSAL_PENALTY)
            if len(in_hand) >= _MAX_FRAMES_IN_HAND:
                await asyncio.wait([in_hand[0][1]])

    def _submit(self, data: object) -> "asyncio.Future[Any]":
        commands = parse_commands(data)
        if commands:
            return self._venue.submit(self._account, commands)
        self._gateway.count_read(self._account)
        return self._venue.commit()

    def _answer(self, _: object) -> None:
        in_hand = self._in_hand
        if not (in_hand and in_hand[0][1].done()):
            return
        out = self._frames(self._subscription.drain()) if self._subscription else []
        while in_hand and in_hand[0][1].done():
            ref, future = in_hand.popleft()
            outcome: Any = future.exception() or future.result()
            if isinstance(outcome, Exception):
                cause = as_api_error(outcome).body
                self._gateway.errors.labels(cause.error).inc()
                out.append(frames.error(ref, cause))
            elif outcome is not None:
                out.append(frames.answer(ref, answer_fields(outcome)))
            else:
                out += frames.heartbeat(self._gateway.clock()), frames.answer(ref, NO_EVENTS)
        most = self._gateway.settings.limits.backlog_bytes
        if self._peer.unsent_bytes > most:
            self._end(ApiError("slow_reader", f"over {most:,} bytes were left unread"))
        self._send(out)

    def _frames(self, updates: list[Update]) -> list[bytes]:
        if not updates:
            return []
        clock = self._gateway.clock()
        return [frames.events(u.seq, clock, u.events_json, u.books_json) for u in updates]

    async def _watch(self) -> None:
        """It counts beats, not the time, so that a pause of our own is not held against a peer."""
        silent_seconds = 0.0
        while True:
            limits = self._gateway.settings.limits
            await asyncio.sleep(limits.heartbeat_seconds)
            silent_seconds = 0 if self._peer.spoke() else silent_seconds + limits.heartbeat_seconds
            self._peer.ping()
            try:
                # A venue that is stopping still answers what it has taken.
                if not self._in_hand:
                    self._gateway.check_ready()
                if silent_seconds >= limits.silence_seconds:
                    self._check_patience(silent_seconds / limits.silence_seconds)
            except EXPECTED as error:
                self._end(as_api_error(error))
            if self._quiet and self._peer.writable.is_set():
                self._heartbeat()
            self._quiet = True

    def _check_patience(self, periods: float) -> None:
        accounts = self._venue.engine.view.accounts(self._account)
        if periods >= _PATIENCE or any(each.cancel_on_disconnect for each in accounts):
            raise ApiError("timed_out", "pings went unanswered")

    def _heartbeat(self) -> None:
        self._send([frames.heartbeat(self._gateway.clock())])

    def _send(self, out: list[bytes]) -> None:
        self._quiet = False
        self._peer.send_frames(out)

    def _check_open(self) -> None:
        if not self._peer.is_open:
            raise ApiError("unavailable", "the connection has ended")

    def _access_changed(self) -> None:
        entry = self._gateway.settings.accounts.get(self._account)
        if entry and entry.token_sha256 == self._token_sha256:
            self._end(ApiError("unavailable", "the account's settings have changed; reconnect"))
        else:
            self._end(ApiError("unauthorized", "the token has been revoked or replaced"))

    def _dropped(self, cause: Exception) -> None:
        self._end(as_api_error(cause))

    def _end(self, cause: ApiError) -> None:
        if self._peer.is_open:
            self._ending = cause.body.error
        hang_up(self._gateway, self._peer, cause)
