"""Turns a stream's frames into submissions, and their outcomes into answers, in order.

Frames that arrive together share one submission, since most of a small submission's cost is fixed.
"""

import asyncio
import time
from collections import deque
from collections.abc import Callable
from typing import Any, NamedTuple

from flexengine.api.command_json import NO_EVENTS, answer_fields, parse_commands, split_answer
from flexengine.api.context import ApiContext
from flexengine.api.errors import EXPECTED, as_api_error
from flexengine.api.stream import frames
from flexengine.api.stream.requests import Ref, decode_quickly, frame_commands, frame_ref
from flexengine.api.transport.websocket import WebSocketConnection
from flexengine.core.codec import decode_json
from flexengine.core.commands import Command, MassQuote

# The venue runs a list of this many whole or not at all, with nothing in between. So each frame
# in a shared submission is promised as much as it would be alone.
_MAX_SHARED_COMMANDS = 20
_MAX_PENDING_FRAMES = 2_000
# A refused frame costs its sender this many times as long as it cost the venue.
_REFUSAL_PENALTY = 4

_Frame = tuple[Ref, list[Command]]


class _Pending(NamedTuple):
    """One submission, and the frames that wait for its outcome."""

    frames: list[_Frame]
    outcome: "asyncio.Future[Any]"


class Submitter:
    """Owns the frames of one stream that have been read and not yet answered."""

    def __init__(
        self,
        context: ApiContext,
        account: str,
        on_outcome: Callable[[object], None],
        *,
        strategies: bool,
    ) -> None:
        self._context = context
        self._account = account
        self._on_outcome = on_outcome
        self._strategies = strategies
        self._shared: list[_Frame] = []
        self._shared_commands = 0
        self._pending: deque[_Pending] = deque()
        self._pending_frames = 0
        self._was_refused = False

    @property
    def is_idle(self) -> bool:
        return not self._pending

    @property
    def has_answers(self) -> bool:
        return bool(self._pending) and self._pending[0].outcome.done()

    async def read_frames(self, websocket: WebSocketConnection) -> None:
        """Returns when the connection ends."""
        while (text := await websocket.next_frame()) is not None:
            began = time.thread_time()
            frame = decode_quickly(text)
            if frame is not None:
                self._share(frame)
            else:
                self._submit_shared()
                await self._submit_slowly(text)
            if not websocket.has_frame:
                self._submit_shared()
            if self._was_refused:
                self._submit_shared()
                self._was_refused = False
                await asyncio.sleep((time.thread_time() - began) * _REFUSAL_PENALTY)
            if self._pending_frames >= _MAX_PENDING_FRAMES:
                self._submit_shared()
                await asyncio.wait([self._pending[0].outcome])

    def take_answers(self) -> list[bytes]:
        """The `answer` or `error` of each frame that is next in order and has its outcome."""
        out: list[bytes] = []
        while self.has_answers:
            asked, future = self._pending.popleft()
            self._pending_frames -= len(asked)
            outcome: Any = future.exception() or future.result()
            if isinstance(outcome, Exception):
                cause = as_api_error(outcome).body
                self._context.errors.labels(cause.error).inc(len(asked))
                out += [frames.error(ref, cause) for ref, _ in asked]
            elif outcome is None:
                out.append(frames.heartbeat(self._context.clock()))
                out.append(frames.answer(asked[0][0], NO_EVENTS))
            elif len(asked) == 1:
                out.append(frames.answer(asked[0][0], answer_fields(outcome)))
            else:
                parts = split_answer(outcome, [len(commands) for _, commands in asked])
                out += [
                    frames.answer(ref, part) for (ref, _), part in zip(asked, parts, strict=True)
                ]
        return out

    def _share(self, frame: _Frame) -> None:
        commands = frame[1]
        # The rate limit lets one submission overdraw, which several frames together must not do.
        room = min(_MAX_SHARED_COMMANDS, self._context.settings.limits.commands_per_second)
        size = room if MassQuote in map(type, commands) else len(commands)
        if self._shared_commands + size > room:
            self._submit_shared()
        self._shared.append(frame)
        self._shared_commands += size

    def _submit_shared(self) -> None:
        if self._shared:
            shared, self._shared, self._shared_commands = self._shared, [], 0
            self._submit(shared)

    async def _submit_slowly(self, text: str | bytes) -> None:
        ref = None
        try:
            data = decode_json(text)
            ref = frame_ref(data)
            commands = await parse_commands(frame_commands(data))
            if commands:
                self._submit([(ref, commands)])
            else:
                self._context.count_read(self._account)
                self._wait_for([(ref, [])], self._context.venue.commit())
        except EXPECTED as error:
            self._refuse([(ref, [])], error)

    def _submit(self, asked: list[_Frame]) -> None:
        commands = asked[0][1] if len(asked) == 1 else [c for _, each in asked for c in each]
        try:
            outcome = self._context.venue.submit(
                self._account, commands, strategies=self._strategies
            )
        except EXPECTED as error:
            if len(asked) == 1:
                self._refuse(asked, error)
            else:
                # Some of them may pass alone.
                for frame in asked:
                    self._submit([frame])
        else:
            self._wait_for(asked, outcome)

    def _refuse(self, asked: list[_Frame], error: Exception) -> None:
        outcome = asyncio.get_running_loop().create_future()
        outcome.set_result(as_api_error(error))
        self._wait_for(asked, outcome)
        self._was_refused = True

    def _wait_for(self, asked: list[_Frame], outcome: "asyncio.Future[Any]") -> None:
        self._pending.append(_Pending(asked, outcome))
        self._pending_frames += len(asked)
        outcome.add_done_callback(self._on_outcome)
