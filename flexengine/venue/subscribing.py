"""How a subscription starts, with no event missed or doubled before the live ones."""

from collections.abc import AsyncIterator
from functools import partial

from flexengine.core.engine import Engine
from flexengine.core.views import BookView
from flexengine.inputs.problems import InputError, Problem
from flexengine.journal.records import JournalError
from flexengine.journal.store import Journal
from flexengine.venue.audience import PUBLIC
from flexengine.venue.clocks import Clock
from flexengine.venue.errors import Dropped, Unavailable
from flexengine.venue.history import Search, scan
from flexengine.venue.sequencer import Sequencer
from flexengine.venue.streams import Subscription, Update

# A reader this close to the head may start to gather live updates while it reads the rest.
_NEAR_EVENTS = 5_000


async def subscribe(
    sequencer: Sequencer, journal: Journal, clock: Clock, account: str, after: int | None
) -> Subscription:
    if after is not None and not 0 <= after <= sequencer.head.seq:
        message = f"should be from 0 to {sequencer.head.seq}, this venue's latest seq"
        raise InputError(Problem(("after",), message))
    audience = sequencer.runner.audiences.get(account, PUBLIC)
    subscription = sequencer.streams.add(account, audience)
    if after is not None:
        subscription.missed = _missed(sequencer, journal, clock, subscription, after)
        return subscription
    try:
        subscription.snapshot = await sequencer.read(
            lambda engine: audience.snapshot(engine.view, engine.seq, clock.now()),
            partial(sequencer.streams.go_live, subscription),
        )
    except BaseException:
        subscription.close()
        raise
    return subscription


async def _missed(
    sequencer: Sequencer, journal: Journal, clock: Clock, subscription: Subscription, after: int
) -> AsyncIterator[Update]:
    """Reads at the subscriber's own pace, and so holds one page at a time."""
    books: list[BookView] | None = None
    try:
        while books is None:
            seq = sequencer.head.seq
            if seq - after <= _NEAR_EVENTS:
                go_live = partial(sequencer.streams.go_live, subscription)
                seq, books = await sequencer.read(_every_book, go_live)
            search = Search(after=after, before=seq + 1)
            async for events in scan(journal, sequencer.head, subscription.audience, search):
                if events:
                    yield Update.of(events[-1].seq, clock.now(), events, [])
            after = seq
    except (JournalError, Unavailable):
        subscription.end(Dropped("unavailable", "the history could not be read; try again"))
    else:
        yield Update.of(after, clock.now(), [], books)


def _every_book(engine: Engine) -> tuple[int, list[BookView]]:
    return engine.seq, [engine.view.book(symbol) for symbol in engine.view.symbols()]
