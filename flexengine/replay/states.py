"""The books and positions as a scenario goes along, for its HTML page."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from typing import NamedTuple

from flexengine.core.engine import Engine
from flexengine.core.events import Event
from flexengine.core.refusal import Refusal
from flexengine.core.views import BookView, PositionView
from flexengine.replay.scenario import Scenario

BOOK_DEPTH = 10


class State(NamedTuple):
    """The market after a step, or after a timer that fell due on the way to the step."""

    step: int
    time: datetime
    events: list[Event]
    # Those that hold an order or take one. The most recently changed comes last.
    books: dict[str, BookView]
    positions: list[PositionView]


def states(scenario: Scenario, most_steps: int) -> Iterator[State]:
    """Runs the scenario again on an engine of its own, and stops the clock at each timer."""
    engine = scenario._start()
    books = _with_changes(engine, {}, engine.view.symbols())

    def state(number: int, events: list[Event]) -> State:
        nonlocal books
        named = [symbol for event in events if (symbol := getattr(event, "series", None))]
        # A close shuts every book, and names none.
        closing = [*books] if any(event.type == "session_changed" for event in events) else []
        books = _with_changes(engine, books, closing + named)
        return State(number, engine.now, events, books, engine.view.positions())

    for step in scenario.steps[:most_steps]:
        while engine.next_due < step.at:
            if events := engine.advance(engine.next_due):
                yield state(step.number, events)
        events = engine.advance(step.at)
        if step.command is not None:
            events += engine.handle(step.command, step.by, engine.now)
        yield state(step.number, events)


def _with_changes(
    engine: Engine, books: dict[str, BookView], symbols: list[str]
) -> dict[str, BookView]:
    books = dict(books)
    for symbol in dict.fromkeys(symbols):
        books.pop(symbol, None)
        # A series that has expired has no book.
        with suppress(Refusal):
            book = engine.view.book(symbol, BOOK_DEPTH)
            if book.phase != "closed" or book.bids or book.asks:
                books[symbol] = book
    return books
