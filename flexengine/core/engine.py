"""The engine: it takes a command, its sender and its time, and returns events."""

from datetime import datetime
from decimal import localcontext
from typing import Final

from flexengine.contracts.prices import EXACT
from flexengine.contracts.times import in_chicago
from flexengine.core.clearing.run import finish_delayed, run_clearing
from flexengine.core.commands import Command
from flexengine.core.dispatch import dispatch
from flexengine.core.events import Event
from flexengine.core.preview import preview
from flexengine.core.queries import Queries
from flexengine.core.refusal import Refusal
from flexengine.core.schedule import trading_day
from flexengine.core.schedule.new_settings import apply_setup
from flexengine.core.setup import Setup
from flexengine.core.snapshot.read import read_snapshot
from flexengine.core.snapshot.write import write_snapshot
from flexengine.core.timers import (
    DELAYED_EXPIRY,
    INTERVAL_END,
    MIDNIGHT,
    REPORT_LAPSE,
    SESSION_CHANGE,
)
from flexengine.core.trading.rfqs import end_interval
from flexengine.core.trading.state import EngineState
from flexengine.core.trading.voice_trades import lapse_reports
from flexengine.core.valuation.preparing import prepare_values
from flexengine.core.views import Preview

__all__ = ["Engine", "Refusal", "is_compiled"]

_INTERPRETED: Final = type(lambda: None)


def is_compiled() -> bool:
    return not isinstance(dispatch, _INTERPRETED)


class Engine:
    """Deterministic: the same setup, commands and times always give the same events.

    Times need a zone, or are taken as Chicago's. The clock never goes back: an earlier time
    counts as the latest one seen.
    """

    def __init__(self, state: EngineState) -> None:
        """Use `start` or `restore`."""
        self._state = state
        self._zone = state.now.tzinfo
        self.view = Queries(state)

    @staticmethod
    def start(setup: Setup, now: datetime) -> "Engine":
        state = EngineState(setup, in_chicago(now))
        apply_setup(state, setup)
        for segment in state.segments.values():
            product = segment.product
            product.session, product.window = trading_day.session_states(state, product)
        trading_day.plan_timers(state)
        return Engine(state)

    @staticmethod
    def restore(snapshot: bytes) -> "Engine":
        """Raises ValueError if the snapshot is damaged, or from a later release."""
        return Engine(read_snapshot(snapshot))

    def snapshot(self) -> bytes:
        """The whole state, the seed included."""
        return write_snapshot(self._state)

    def prepare_snapshot(self, most: int = 1_000) -> bool:
        """Does a slice of the next snapshot's work ahead of it, and says whether none is left."""
        return self._state.idempotency.compute_fingerprints(most)

    def prepare_values(self, most: int = 20) -> bool:
        """Works out a few volatilities or bands ahead of need, and says whether none is left."""
        products = [segment.product for segment in self._state.segments.values()]
        return prepare_values(self._state, products, most)

    @property
    def setup(self) -> Setup:
        return self._state.setup

    @property
    def now(self) -> datetime:
        return self._state.now

    @property
    def seq(self) -> int:
        """That of the latest event."""
        return self._state.seq

    @property
    def next_due(self) -> datetime:
        """When the next timer fires. There is always one, at midnight if not before."""
        return self._state.timers.next_due

    def advance(self, now: datetime) -> list[Event]:
        """Fires what is due up to and including `now`, each stamped with its own time."""
        events: list[Event] = []
        self._state.events = events
        self._move_clock(now)
        return events

    def handle(self, command: Command, sender: str, now: datetime) -> list[Event]:
        """The events of any timers due, and then the command's. A retry's is one `Repeated`."""
        state = self._state
        events: list[Event] = []
        state.events = events
        if now is not state.timers.clear_at:
            self._move_clock(now)
        dispatch(state, command, sender)
        return events

    def preview(self, command: Command, sender: str) -> Preview:
        """What an RFQ, a limit, an order or an import would do now. It changes nothing."""
        with localcontext(EXACT):
            return preview(self._state, command, sender)

    def _move_clock(self, now: datetime) -> None:
        state = self._state
        if now.tzinfo is self._zone and state.now <= now < state.timers.next_due:
            state.now = state.timers.clear_at = now
            return
        local = max(in_chicago(now), state.now)
        while local >= state.timers.next_due:
            with localcontext(EXACT):
                self._fire()
        # The caller's own object, since the next command is likely to come with it again.
        state.timers.clear_at = now
        state.now = local
        self._zone = local.tzinfo

    def _fire(self) -> None:
        state = self._state
        due, kind, _, subject = state.timers.pop()
        state.now = max(state.now, due)
        if kind == MIDNIGHT:
            trading_day.midnight(state)
        elif kind == SESSION_CHANGE:
            trading_day.change_session(state, state.segments[subject])
        elif kind == INTERVAL_END:
            end_interval(state, state.markets[subject])
        elif kind == REPORT_LAPSE:
            lapse_reports(state, state.segments[subject])
        elif kind == DELAYED_EXPIRY:
            finish_delayed(state, state.segments[subject])
        else:
            run_clearing(state, state.segments[subject])
