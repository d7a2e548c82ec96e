"""What goes into one commit, what comes out of it, and how a gateway takes part."""

import asyncio
from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Any, Protocol

from flexengine.core.codec import encode
from flexengine.core.commands import Command
from flexengine.core.engine import Engine
from flexengine.core.events import Event
from flexengine.core.views import BookView
from flexengine.journal.records import as_recorded
from flexengine.journal.store import Changes
from flexengine.venue.publishing.audience import Audience

__all__ = ["Answer", "Batch", "Gateway", "Submission"]

_FULL = 10_000
# Far below the largest value that either store takes.
_FULL_BYTES = 16 * 1024 * 1024


class Answer:
    """What a list of commands caused. The events of timers are no part of it."""

    __slots__ = ("_audience", "_full", "_full_json", "_seen", "results")

    def __init__(
        self, results: list[list[Event]], full: list[Event], json: bytes | None, audience: Audience
    ) -> None:
        # Each command's events in the full view, which the sender must not be given.
        self.results = results
        self._full = full
        self._full_json = json
        self._audience = audience
        self._seen: list[Event] | None = None

    @property
    def events(self) -> list[Event]:
        """All of them, as the sender sees them."""
        if self._seen is None:
            self._seen = self._audience.events(self._full)
        return self._seen

    @property
    def each(self) -> list[list[Event]]:
        """Each command's events, as the sender sees them."""
        return [self._audience.events(result) for result in self.results]

    @property
    def counts(self) -> list[int]:
        """How many of `events` belong to each command."""
        nothing_hidden = len(self.events) == len(self._full)
        return list(map(len, self.results if nothing_hidden else self.each))

    @property
    def encoded(self) -> bytes:
        """`events` as a JSON array. Often the journal's own bytes will do."""
        seen = self.events
        return self._full_json if self._full_json and seen == self._full else encode(seen)


class Submission:
    """Commands that run together, and land in one batch."""

    __slots__ = ("answer", "commands", "future", "results", "sender")

    def __init__(self, sender: str, commands: Sequence[Command]) -> None:
        self.sender = sender
        self.commands = as_recorded(commands)
        # Each command's events, in the full view. A retry's is one `Repeated`.
        self.results: list[list[Event]] = []
        # None if there is a retry, whose first answer has to be looked up.
        self.answer: Answer | None = None
        self.future: asyncio.Future[Answer] = asyncio.get_running_loop().create_future()


class Batch:
    def __init__(self) -> None:
        self.submissions: list[Submission] = []
        # In the full view and in order, those of timers too.
        self.events: list[Event] = []
        # A gateway's rows: `put(key, value)` and `delete(prefix)`.
        self.changes = Changes()
        # These three are set when it is sealed. Books are conflated, and may come a batch later.
        self.seq = 0
        self.time = datetime.min
        self.books: list[BookView] = []

        # JSON: each step, and each step's events without the brackets.
        self.steps_json: list[bytes] = []
        self.events_json: list[bytes] = []
        self.commands = 0
        self.step_bytes = 0
        self.reconfigures = False
        # Each looks at the engine as the batch leaves it, and is answered once that is durable.
        self.reads: list[Read] = []

    @property
    def size(self) -> int:
        return self.commands + len(self.events)

    @property
    def is_full(self) -> bool:
        """It then waits for the journal, and the lanes fill."""
        return self.commands + len(self.events) >= _FULL or self.step_bytes >= _FULL_BYTES

    def futures(self) -> list["asyncio.Future[Any]"]:
        return [each.future for each in self.submissions] + [each.future for each in self.reads]


class Read:
    __slots__ = ("future", "look", "then", "value")

    def __init__(self, look: Callable[[Engine], Any], then: Callable[[], None] | None) -> None:
        self.look = look
        # Called after this batch is published, and before the next.
        self.then = then
        self.value: Any = None
        self.future: asyncio.Future[Any] = asyncio.get_running_loop().create_future()

    def take(self, engine: Engine) -> None:
        if self.future.done():
            # Whoever asked has gone.
            return
        try:
            self.value = self.look(engine)
        except Exception as error:
            self.value = error

    def finish(self) -> None:
        if self.then is not None:
            self.then()
        settle(self.future, self.value)


class Gateway(Protocol):
    """For a gateway whose own state must commit with the commands, as FIX's sequence numbers do."""

    def observe(self, events: list[Event]) -> None:
        """The engine has just made these, in the full view. They are not durable: send nothing."""

    def before_commit(self, batch: Batch) -> None:
        """Add rows to `batch.changes`. What is observed from here on is in the next batch."""

    def after_commit(self, batch: Batch) -> None:
        """The batch is durable. Each is committed before the next is sealed."""

    def interrupted(self) -> None:
        """Trading has ended. Drop connections, and whatever was waiting for a commit."""


def settle(future: "asyncio.Future[Any]", outcome: object) -> None:
    """Whoever was waiting may have gone away, and that is no error."""
    if future.done():
        return
    if isinstance(outcome, Exception):
        future.set_exception(outcome)
        future.exception()
    else:
        future.set_result(outcome)
