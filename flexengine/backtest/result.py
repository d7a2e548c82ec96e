"""What a back-test found. Money is in dollars, to the cent."""

import datetime as dt
from decimal import Decimal

import msgspec

from flexengine.core.codec import encode


class DayResult(msgspec.Struct, frozen=True, kw_only=True):
    """One trading day, as it stood after the clearing run."""

    date: dt.date
    profit: Decimal
    # The profit since the start, and how far that is below its highest so far.
    total_profit: Decimal
    drawdown: Decimal
    # What the day's trades were worth at the venue's values when they were made.
    edge: Decimal
    # A strategy's fill counts as one trade for each option leg.
    trades: int
    contracts: int
    # The customers' RFQs: the bot got a fill, only others did, or nobody did.
    rfqs_won: int
    rfqs_lost: int
    rfqs_unfilled: int
    # Contracts held, long and short added together.
    options_held: int
    futures_held: int
    # The net of all positions in futures equivalents, by the venue's deltas.
    delta: Decimal
    # The settlement of each product's nearest future.
    prices: dict[str, Decimal]


class BacktestResult(msgspec.Struct, frozen=True, kw_only=True):
    """The totals, and each day. `as_rows(result.days)` gives rows for pandas or polars."""

    bot: str
    seed: int
    # The price files. With none, the prices were made up.
    files: list[str]
    trades: int
    contracts: int
    profit: Decimal
    edge: Decimal
    max_drawdown: Decimal
    rfqs_won: int
    rfqs_lost: int
    rfqs_unfilled: int
    # The bot's refused commands, by reason.
    refusals: dict[str, int]
    # What the bot holds at the end, by symbol.
    positions: dict[str, int]
    # The profit in the venue's statements, and whether every day's equals that day's here.
    statement_profit: Decimal
    reconciled: bool
    notes: list[str]
    days: list[DayResult]

    def to_json(self) -> str:
        """One line. Money and prices are strings, so that they stay exact."""
        return encode(self).decode()
