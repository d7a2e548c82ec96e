"""The phases of a market. This is the only module that changes one.

A flexible market is CLOSED each morning. Accepting the day's first RFQ starts its INTERVAL, in
which orders rest and nothing trades (rules 34 and 35). The signal at the interval's end makes it
OPEN until the close (rules 36 and 37). A market in listed options is OPEN throughout its hours.
"""

from typing import Final

from flexengine.core.event_log import EventLog
from flexengine.core.instruments.hours import in_hours
from flexengine.core.trading.market import CLOSED, INTERVAL, OPEN, Market

RFQ_ACCEPTED: Final = "the day's first RFQ is accepted"
SIGNAL: Final = "the interval ends"
LAPSE: Final = "the close, or a change of listing, comes before the signal"
LISTING_CHANGES: Final = "the series, or a leg, is listed or delisted"
HOURS_BEGIN: Final = "the hours of a listed market begin"
HOURS_END: Final = "the market's hours end"

TRANSITIONS: Final[dict[tuple[int, str], int]] = {
    (CLOSED, RFQ_ACCEPTED): INTERVAL,
    (CLOSED, HOURS_BEGIN): OPEN,
    (INTERVAL, SIGNAL): OPEN,
    (INTERVAL, LAPSE): CLOSED,
    (OPEN, LISTING_CHANGES): CLOSED,
    (OPEN, HOURS_END): CLOSED,
}


def change_phase(market: Market, cause: str) -> None:
    market.phase = TRANSITIONS[market.phase, cause]


def open_if_listed(log: EventLog, market: Market) -> None:
    instrument = market.instrument
    is_waiting = market.phase == CLOSED and not instrument.is_flexible()
    if is_waiting and in_hours(instrument, log.today, log.now):
        change_phase(market, HOURS_BEGIN)


def restore_phase(market: Market, phase: int) -> None:
    """For a snapshot, which holds the phase that these transitions had reached."""
    market.phase = phase
