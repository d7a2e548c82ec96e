"""What a gateway hands to the venue, and what it gets back: submissions, answers and reads."""

import asyncio
from collections.abc import Callable, Sequence
from typing import Any

from flexengine.contracts.strategies import is_strategy
from flexengine.core.commands import Command, MassQuote
from flexengine.core.engine import Engine
from flexengine.core.events import Event
from flexengine.journal.records import as_recorded
from flexengine.venue.publishing.audience import PUBLIC, Audience
from flexengine.venue.publishing.routing import EventGroup, joined

__all__ = ["Answer"]


class Answer:
    """What a list of commands caused, as its sender sees it. Timers' events are no part of it."""

    __slots__ = ("_audience", "_hides_nothing", "encoded", "events", "results")

    def __init__(
        self, results: list[list[Event]], groups: list[EventGroup], audience: Audience
    ) -> None:
        # Each command's events in the full view, which the sender must not be given.
        self.results = results
        # All that the sender sees, and the same as a JSON array.
        self.events, self.encoded = joined([group.seen_by(audience) for group in groups])
        self._hides_nothing = len(self.events) == sum(map(len, results))
        self._audience = audience

    @property
    def each(self) -> list[list[Event]]:
        """Each command's events."""
        return [self._audience.events(result) for result in self.results]

    @property
    def counts(self) -> list[int]:
        """How many of `events` belong to each command."""
        return list(map(len, self.results if self._hides_nothing else self.each))


class Submission:
    """One sender's list of commands. They run in order, and get one answer.

    A list that is slow to run is run in slices, and other accounts take turns between them.
    """

    __slots__ = ("_audience", "_groups", "_strategies", "commands", "future", "results", "sender")

    def __init__(self, sender: str, commands: Sequence[Command], strategies: bool = False) -> None:
        self.sender = sender
        self.commands = as_recorded(commands)
        # The events of each command that has run, in the full view. A retry's is one `Repeated`.
        self.results: list[list[Event]] = []
        self.future: asyncio.Future[Answer] = asyncio.get_running_loop().create_future()
        self._strategies = strategies
        self._audience = PUBLIC
        self._groups: list[EventGroup] | None = []

    @property
    def has_run(self) -> bool:
        return len(self.results) == len(self.commands)

    @property
    def has_retry(self) -> bool:
        """Its first answer then has to be looked up, and given to `answer`."""
        return self._groups is None

    def add_slice(
        self, results: list[list[Event]], group: EventGroup | None, audience: Audience
    ) -> None:
        """`group` is None if the slice has a retry. `audience` is the sender's as it ran."""
        self.results += results
        self._audience = audience
        if group is None:
            self._groups = None
        elif self._groups is not None:
            self._groups.append(group)

    def answer(self, results: list[list[Event]]) -> None:
        """Every event in `results` must be durable."""
        if self.future.done():
            return
        groups, audience = self._groups, self._audience
        if groups is None:
            groups = [EventGroup([event for result in results for event in result])]
        for group in groups:
            if group.has_strategy and not audience.strategies:
                asked = self._strategies or any(map(_may_name_strategy, self.commands))
                audience = audience.with_strategies(asked)
        self.future.set_result(Answer(results, groups, audience))


def _may_name_strategy(command: Command) -> bool:
    """Naming a strategy, by its symbol or by the id of an order or RFQ, is asking to see it."""
    if isinstance(command, MassQuote):
        return any(is_strategy(quote.series) for quote in command.quotes)
    series = getattr(command, "series", None)
    return is_strategy(series) if series else hasattr(command, "id")


class Read:
    """A look at the engine as a batch leaves it, which is answered once that batch is durable."""

    __slots__ = ("_look", "_then", "_value", "future")

    def __init__(self, look: Callable[[Engine], Any], then: Callable[[], None] | None) -> None:
        """`then` is called after the batch is published, and before the next is."""
        self._look = look
        self._then = then
        self._value: Any = None
        self.future: asyncio.Future[Any] = asyncio.get_running_loop().create_future()

    def take(self, engine: Engine) -> None:
        if self.future.done():
            # Whoever asked has gone.
            return
        try:
            self._value = self._look(engine)
        except Exception as error:
            self._value = error

    def finish(self) -> None:
        if self._then is not None:
            self._then()
        settle(self.future, self._value)


def settle(future: "asyncio.Future[Any]", outcome: object) -> None:
    """Whoever was waiting may have gone away, and that is no error."""
    if future.done():
        return
    if isinstance(outcome, Exception):
        future.set_exception(outcome)
        future.exception()
    else:
        future.set_result(outcome)
