"""The engine: it takes a command, its sender and its time, and returns events."""

from datetime import datetime
from typing import Final

from flexengine.contracts.times import in_chicago
from flexengine.core.capture import capture
from flexengine.core.commands import Command
from flexengine.core.dispatch import dispatch
from flexengine.core.events import Event
from flexengine.core.preview import preview
from flexengine.core.queries import Queries
from flexengine.core.restore import restore
from flexengine.core.rules import clearing, interval, session
from flexengine.core.rules.configuration import furnish
from flexengine.core.setup import Setup
from flexengine.core.state.floor import Floor
from flexengine.core.state.timers import BELL, INTERVAL_END, MIDNIGHT
from flexengine.core.views import Preview

__all__ = ["Engine", "is_compiled"]

_INTERPRETED: Final = type(lambda: None)


def is_compiled() -> bool:
    return not isinstance(dispatch, _INTERPRETED)


class Engine:
    """Deterministic: the same setup, commands and times always give the same events.

    Times need a zone, or are taken as Chicago's. The clock never goes back: an earlier time
    counts as the latest one seen.
    """

    def __init__(self, floor: Floor) -> None:
        """Use `start` or `restore`."""
        self._floor = floor
        self._zone = floor.now.tzinfo
        self.view = Queries(floor)

    @staticmethod
    def start(setup: Setup, now: datetime) -> "Engine":
        floor = Floor(setup, in_chicago(now))
        furnish(floor, setup)
        for pit in floor.pits.values():
            pit.session, pit.window = session.session_states(floor, pit)
        session.plan_timers(floor)
        return Engine(floor)

    @staticmethod
    def restore(snapshot: bytes) -> "Engine":
        """Raises ValueError if the snapshot is damaged, or from a later release."""
        return Engine(restore(snapshot))

    def snapshot(self) -> bytes:
        """The whole state, the seed included."""
        return capture(self._floor)

    def prepare_snapshot(self, most: int = 1_000) -> bool:
        """Does a slice of the next snapshot's work ahead of it, and says whether none is left."""
        return self._floor.receipts.take_prints(most)

    @property
    def setup(self) -> Setup:
        return self._floor.setup

    @property
    def now(self) -> datetime:
        return self._floor.now

    @property
    def seq(self) -> int:
        """That of the latest event."""
        return self._floor.seq

    @property
    def next_due(self) -> datetime:
        """When the next timer fires. There is always one, at midnight if not before."""
        return self._floor.timers.next_due

    def advance(self, now: datetime) -> list[Event]:
        """Fires what is due up to and including `now`, each stamped with its own time."""
        events: list[Event] = []
        self._floor.events = events
        self._move_clock(now)
        return events

    def handle(self, command: Command, sender: str, now: datetime) -> list[Event]:
        """The events of any timers due, and then the command's. A retry's is one `Repeated`."""
        floor = self._floor
        events: list[Event] = []
        floor.events = events
        if now is not floor.timers.clear_at:
            self._move_clock(now)
        dispatch(floor, command, sender)
        return events

    def preview(self, command: Command, sender: str) -> Preview:
        """What an RFQ or an import would do at the engine's time. It changes nothing."""
        return preview(self._floor, command, sender)

    def _move_clock(self, now: datetime) -> None:
        floor = self._floor
        if now.tzinfo is self._zone and floor.now <= now < floor.timers.next_due:
            floor.now = floor.timers.clear_at = now
            return
        now = max(in_chicago(now), floor.now)
        while now >= floor.timers.next_due:
            self._fire()
        floor.now = floor.timers.clear_at = now
        self._zone = now.tzinfo

    def _fire(self) -> None:
        floor = self._floor
        due, kind, _, subject = floor.timers.pop()
        floor.now = max(floor.now, due)
        if kind == MIDNIGHT:
            session.midnight(floor)
        elif kind == BELL:
            session.ring(floor, floor.pits[subject])
        elif kind == INTERVAL_END:
            interval.end(floor, floor.series[subject])
        else:
            clearing.run(floor, floor.pits[subject])
