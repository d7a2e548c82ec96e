"""Keeps a bot level with the venue, so that the same seed gives the same result.

The bot has a real connection. Its events are held until the venue has nothing more to send, and
then given as one update. Nothing else happens until the bot is waiting for more.
"""

import asyncio
from collections import Counter
from collections.abc import Callable, Coroutine, Iterable, Sequence
from datetime import datetime
from inspect import isawaitable
from typing import Any

from flexengine.client import Client, ClientError
from flexengine.client.event_queue import EventQueue
from flexengine.core.commands import Command
from flexengine.core.events import Event, Rejected
from flexengine.core.views import BookView

Bot = Callable[[Client], Coroutine[Any, Any, object]]

_BACKLOG = 1_000_000
# A slow bot holds up the venue too, so silence is no sign of a lost connection.
_SILENCE_SECONDS = 3_600
# A bot that still answers its own events after this many rounds always will.
_MAX_ROUNDS = 200


class BotFailed(Exception):
    """The bot stalled, or raised the exception that is this one's `__cause__`."""


class _HeldQueue(EventQueue):
    def __init__(self) -> None:
        super().__init__(_BACKLOG)
        self.held_events: list[Event] = []
        self.held_books: dict[str, BookView] = {}

    def put(self, events: list[Event], books: Iterable[BookView]) -> None:
        self.held_events += events
        self.held_books.update((book.series, book) for book in books)

    def release(self) -> list[Event]:
        events, books = self.held_events, self.held_books
        self.held_events, self.held_books = [], {}
        super().put(events, [books[series] for series in sorted(books)])
        return events


class LockstepClient(Client):
    """The bot's client. `catch_up` gives the bot its turn."""

    _queue: _HeldQueue

    def __init__(self, url: str, token: str, *, strategies: bool, timeout_seconds: float) -> None:
        super().__init__(url, token, strategies=strategies, silence_seconds=_SILENCE_SECONDS)
        self._queue = _HeldQueue()
        self._timeout_seconds = timeout_seconds
        self._bot: asyncio.Task[object] | None = None
        self._told_of: datetime | None = None
        self._sending = 0
        self.refusals: Counter[str] = Counter()
        self.ended_at: datetime | None = None

    def start(self, bot: Bot) -> None:
        async def run() -> object:
            try:
                running = bot(self)
                if not isawaitable(running):
                    raise TypeError("a bot should be an `async def` function")
                return await running
            except SystemExit as error:
                # It would end the event loop, with the venue still open.
                raise RuntimeError(f"the bot called exit({error.code!r})") from error

        self._bot = asyncio.create_task(run())

    async def stop(self) -> None:
        if self._bot is not None:
            self._bot.cancel()
            await asyncio.gather(self._bot, return_exceptions=True)

    async def send_all(self, commands: Sequence[Command]) -> list[list[Event]]:
        self._sending += 1
        try:
            answers = await super().send_all(commands)
            firsts = [answer[0] for answer in answers if answer]
            self.refusals.update(each.reason for each in firsts if isinstance(each, Rejected))
            # Books otherwise follow an answer after a delay that varies from run to run.
            await self.sync()
        finally:
            self._sending -= 1
        return answers

    async def catch_up(self) -> list[Event]:
        """Returns, with the events that the bot was given, once it has dealt with them all."""
        queue, given = self._queue, list[Event]()
        for _ in range(_MAX_ROUNDS):
            try:
                await self.sync()
            except ClientError as error:
                raise self.failure(str(error)) from None
            if queue.held_events or queue.held_books or self.now != self._told_of:
                self._told_of = self.now
                given += queue.release()
                await self._until_idle()
            elif not self._sending:
                return given
        raise self.failure(f"it was still answering its own events after {_MAX_ROUNDS} rounds")

    async def _until_idle(self) -> None:
        assert self._bot is not None
        if self.ended_at is not None:
            return
        idle = asyncio.create_task(self._queue.idle.wait())
        try:
            done, _ = await asyncio.wait(
                [idle, self._bot], timeout=self._timeout_seconds, return_when="FIRST_COMPLETED"
            )
        finally:
            idle.cancel()
        if not done:
            raise self.failure(
                f"it did not come back to read its events in {self._timeout_seconds:g} seconds; "
                "the clock moves only while the bot waits in client.events() or client.updates()"
            )
        if self._bot.done():
            self.ended_at = self.now
            if error := self._bot.exception():
                raise self.failure(f"it raised {type(error).__name__}: {error}") from error

    def failure(self, cause: str) -> BotFailed:
        return BotFailed(f"the bot failed at {self.now:%Y-%m-%d %H:%M}, venue time: {cause}")
