"""How each day ended, kept beside the journal for reports: limits cannot be read from events."""

from datetime import date, timedelta

import msgspec

from flexengine.contracts.times import DAY, at
from flexengine.core import views
from flexengine.core.codec import encode
from flexengine.core.engine import Engine
from flexengine.core.events import Event
from flexengine.core.queries import Queries
from flexengine.journal.store import Changes, Journal

__all__ = ["Closing"]

_KEY = "venue/closing/"


class Closing(views.View, kw_only=True):
    """In the full view."""

    positions: list[views.PositionView]
    limits: list[views.LimitView]
    accounts: list[views.AccountView]

    @staticmethod
    def of(view: Queries) -> "Closing":
        return Closing(positions=view.positions(), limits=view.limits(), accounts=view.accounts())


def close_day(engine: Engine, changes: Changes) -> list[Event]:
    """Takes the engine through its next midnight, noting how things stood just before."""
    today = engine.now.date()
    midnight = at(today + DAY)
    events = engine.advance(midnight - timedelta(microseconds=1))
    changes.put(f"{_KEY}{today}", encode(Closing.of(engine.view)))
    return events + engine.advance(midnight)


async def read_closing(journal: Journal, day: date) -> Closing | None:
    row = await journal.row(f"{_KEY}{day}")
    return None if row is None else msgspec.json.decode(row, type=Closing)
