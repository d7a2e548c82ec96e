"""Sorts events by who may see them, a submission at a time.

Nearly every submission yields only its own account's order events. Such a group is never walked
or encoded again: whoever may see it gets the very bytes that went into the journal.
"""

from itertools import chain
from operator import attrgetter
from typing import Final, NamedTuple

from flexengine.contracts.strategies import is_strategy
from flexengine.core.codec import encode
from flexengine.core.events import Event
from flexengine.venue.publishing.audience import (
    MARKET_EVENTS,
    ORDER_EVENTS,
    PUBLIC,
    Audience,
    has_strategy,
    parties,
)
from flexengine.venue.publishing.books import BOOK_EVENTS

_PUBLIC_WITH_STRATEGIES: Final = PUBLIC.with_strategies()

_account = attrgetter("account")
_series = attrgetter("series")


class Encoded(NamedTuple):
    """Events, and the same as a JSON array."""

    events: list[Event]
    json: bytes


class EventGroup:
    """The events of one submission, or of one move of the clock, in the full view."""

    __slots__ = ("_account", "_symbols", "_views", "events", "has_strategy", "json")

    def __init__(self, events: list[Event]) -> None:
        self.events = events
        self.json = encode(events)
        # Set if the group is nothing but this one account's order events.
        self._account: str | None = None
        self._symbols: set[str] | None = None
        self._views: dict[Audience, Encoded] = {}
        if ORDER_EVENTS.issuperset(map(type, events)):
            accounts, self._symbols = set(map(_account, events)), set(map(_series, events))
            self._account = accounts.pop() if len(accounts) == 1 else None
            self.has_strategy = is_strategy("".join(self._symbols))
        else:
            self.has_strategy = has_strategy(events)

    @property
    def symbols(self) -> set[str]:
        """Those whose books it may have changed."""
        if self._symbols is not None:
            return self._symbols
        return set(map(_series, [event for event in self.events if type(event) in BOOK_EVENTS]))

    @property
    def parties(self) -> set[str]:
        if self._account is not None:
            return {self._account}
        found: set[str] = set()
        for event in self.events:
            if type(event) in ORDER_EVENTS:
                found.add(_account(event))
            else:
                found.update(parties(event))
        return found

    @property
    def is_private(self) -> bool:
        return self._account is not None or MARKET_EVENTS.isdisjoint(map(type, self.events))

    def seen_by(self, audience: Audience) -> Encoded:
        sees_all = audience.everything or self._account in audience.names
        if sees_all and (audience.strategies or not self.has_strategy):
            return Encoded(self.events, self.json)
        view = self._views.get(audience)
        if view is None:
            seen = (audience.events if self.has_strategy else audience.redacted)(self.events)
            view = self._views[audience] = Encoded(seen, encode(seen))
        return view


class Router:
    """One batch, sorted once, so that an audience costs no more than what it sees."""

    def __init__(self, groups: list[EventGroup]) -> None:
        self._groups = groups
        # Places in `groups`: those that the market sees something of, and each party's own.
        self._public = [place for place, group in enumerate(groups) if not group.is_private]
        self._own: dict[str, list[int]] = {}
        for place, group in enumerate(groups):
            for party in group.parties:
                self._own.setdefault(party, []).append(place)
        self._public_views: dict[bool, dict[int, Encoded]] = {}
        self._for_public: dict[bool, Encoded] = {}

    def seen_by(self, audience: Audience) -> Encoded:
        groups, strategies = self._groups, audience.strategies
        if audience.everything:
            return joined([group.seen_by(audience) for group in groups])
        if strategies not in self._for_public:
            public = _PUBLIC_WITH_STRATEGIES if strategies else PUBLIC
            views = {place: groups[place].seen_by(public) for place in self._public}
            self._public_views[strategies] = views
            self._for_public[strategies] = joined(list(views.values()))
        own = {
            place: groups[place].seen_by(audience)
            for party in audience.names | audience.owners
            for place in self._own.get(party, ())
        }
        if not own:
            return self._for_public[strategies]
        views = self._public_views[strategies] | own
        return joined([views[place] for place in sorted(views)])


def joined(views: list[Encoded]) -> Encoded:
    if len(views) == 1:
        return views[0]
    events = list(chain.from_iterable([view.events for view in views]))
    return Encoded(events, join_arrays([view.json for view in views if view.events]))


def join_arrays(arrays: list[bytes]) -> bytes:
    """JSON arrays, none of them empty, as one. They can be megabytes, so each is copied once."""
    if len(arrays) <= 1:
        return arrays[0] if arrays else b"[]"
    inner = [memoryview(array)[1:-1] for array in arrays]
    inner[0], inner[-1] = memoryview(arrays[0])[:-1], memoryview(arrays[-1])[1:]
    return b",".join(inner)
