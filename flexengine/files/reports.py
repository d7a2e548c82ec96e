"""A day's reports. They show what they are given: who may see what is settled before."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal, localcontext
from typing import Literal, NamedTuple

from flexengine.contracts.prices import EXACT, in_dollars
from flexengine.contracts.times import DAY
from flexengine.core.events import (
    Delivery,
    Event,
    StrategyTrade,
    StrategyTradeBusted,
    Trade,
    TradeBusted,
)
from flexengine.core.views import LimitView, PositionView
from flexengine.files.statements import StatementRow, Statements, is_future

__all__ = [
    "REPORTS",
    "Cell",
    "ColumnType",
    "DayRecord",
    "Kind",
    "Report",
    "column_type",
    "make_report",
    "open_interest",
]

Cell = str | int | bool | Decimal | dt.date | dt.datetime | None
Rows = Iterator[tuple[Cell, ...]]
ColumnType = Literal["text", "integer", "decimal", "boolean", "date", "time"]

# A column's name means the same in every report. Any that is not here holds text.
_COLUMNS: dict[ColumnType, str] = {
    "integer": (
        "trade strategy_trade quantity open_interest volume limit futures opening bought sold "
        "exercised assigned expired transferred closing"
    ),
    "decimal": (
        "price premium last_price net working_long working_short used_percent pays receives owed "
        "futures_price average_cost previous_mark mark previous profit"
    ),
    "boolean": "busted breached",
    "date": "date marked_on",
    "time": "time",
}
_COLUMN_TYPES = {name: kind for kind, names in _COLUMNS.items() for name in names.split()}


class DayRecord(NamedTuple):
    """One day as one reader sees it, with the state at its end, or now if it is today.

    `events` may run on into the next day, whose morning can still bust this day's trades.
    """

    date: dt.date
    events: Sequence[Event]
    positions: Sequence[PositionView]
    limits: Sequence[LimitView]
    open_interest: Mapping[str, int]
    # Each account's clearing member.
    members: Mapping[str, str | None]
    # The accounts whose own rows are wanted, or None for all.
    accounts: frozenset[str] | None = None
    # Whether to leave out the market's rows in which those accounts have no part.
    is_narrowed: bool = False
    strategies: bool = False
    statements: Statements | None = None
    # The first day of a statement that has several.
    since: dt.date | None = None

    def wants(self, *accounts: str | None) -> bool:
        return self.accounts is None or not self.accounts.isdisjoint(accounts)


class Report(NamedTuple):
    name: str
    title: str
    date: dt.date
    columns: list[str]
    rows: list[tuple[Cell, ...]]
    since: dt.date | None = None


class Kind(NamedTuple):
    """`events` are the types that the report reads, and `scope` is whose it needs of them.

    A "tape" needs everybody's unless it is narrowed. A "statement" reads `Statements` instead.
    """

    title: str
    columns: str
    rows: Callable[[DayRecord], Rows]
    events: tuple[str, ...] = ()
    scope: Literal["own", "tape", "market", "statement"] = "own"
    # These come last, and only for a reader that has asked for strategies.
    strategy_columns: str = ""


def make_report(name: str, day: DayRecord) -> Report:
    kind = REPORTS[name]
    columns = kind.columns.split() + (kind.strategy_columns.split() if day.strategies else [])
    with localcontext(EXACT):
        rows = [row[: len(columns)] for row in kind.rows(day)]
    return Report(name, kind.title, day.date, columns, rows, day.since)


def column_type(name: str) -> ColumnType:
    return _COLUMN_TYPES.get(name, "text")


def open_interest(positions: Sequence[PositionView]) -> dict[str, int]:
    """The long contracts in each series. It needs every account's positions, and names none."""
    longs: Counter[str] = Counter()
    for position in positions:
        if position.quantity > 0 and not is_future(position.symbol):
            longs[position.symbol] += position.quantity
    return longs


def _with_busts(day: DayRecord) -> list[tuple[Trade, TradeBusted | None]]:
    busts = {event.trade: event for event in day.events if isinstance(event, TradeBusted)}
    trades = (event for event in day.events if isinstance(event, Trade))
    return [(trade, busts.get(trade.trade)) for trade in trades if trade.time.date() == day.date]


def _standing(day: DayRecord) -> list[Trade]:
    return [trade for trade, bust in _with_busts(day) if bust is None]


def _trades(day: DayRecord) -> Rows:
    for trade, bust in _with_busts(day):
        yield (
            *(trade.trade, trade.time, trade.series, trade.price, trade.quantity, trade.premium),
            *(trade.source, trade.buyer, trade.seller, trade.buy_id, trade.sell_id),
            *(bust is not None, bust.note if bust else None, trade.strategy_trade),
        )


def _strategy_trades(day: DayRecord) -> Rows:
    busts = {each.trades[0]: each for each in day.events if isinstance(each, StrategyTradeBusted)}
    for fill in day.events:
        if isinstance(fill, StrategyTrade) and fill.time.date() == day.date:
            bust = busts.get(fill.trades[0])
            yield (
                *(", ".join(map(str, fill.trades)), fill.time, fill.series, fill.price),
                *(fill.quantity, fill.premium, fill.futures, fill.futures_price, fill.source),
                *(fill.buyer, fill.seller, fill.buy_id, fill.sell_id),
                *(bust is not None, bust.note if bust else None),
            )


def _positions(day: DayRecord) -> Rows:
    for each in day.positions:
        yield each.account, day.members.get(each.account), each.symbol, each.quantity


def _open_interest(day: DayRecord) -> Rows:
    volumes: Counter[str] = Counter()
    last_prices = {}
    for trade in _standing(day):
        volumes[trade.series] += trade.quantity
        last_prices[trade.series] = trade.price
    shown = volumes.keys() | day.open_interest.keys()
    if day.is_narrowed:
        traded = {each.series for each in _standing(day) if day.wants(each.buyer, each.seller)}
        shown &= traded | {each.symbol for each in day.positions}
    for series in sorted(shown):
        yield series, day.open_interest.get(series, 0), volumes[series], last_prices.get(series)


def _limits(day: DayRecord) -> Rows:
    for each in sorted(day.limits, key=lambda each: (each.owner, each.future)):
        used = round(abs(each.net) * 100 / each.limit, 1) if each.limit else None
        yield (
            *(each.owner, each.future, each.net, each.working_long, each.working_short),
            *(each.limit, used, each.breached),
        )


def _exercises(day: DayRecord) -> Rows:
    for each in day.events:
        if isinstance(each, Delivery) and each.time.date() == day.date:
            yield (
                *(each.time, each.account, day.members.get(each.account), each.type, each.series),
                *(each.quantity, each.future, each.futures, each.price, each.marked_on),
            )


@dataclass
class _Premiums:
    accounts: set[str] = field(default_factory=set)
    bought: int = 0
    sold: int = 0
    pays: Decimal = Decimal(0)
    receives: Decimal = Decimal(0)


def _premiums(day: DayRecord) -> Rows:
    """An account with no clearing member answers for itself."""
    totals: defaultdict[str, _Premiums] = defaultdict(_Premiums)
    for trade in _standing(day):
        if trade.buyer is not None and day.wants(trade.buyer):
            total = totals[day.members.get(trade.buyer) or trade.buyer]
            total.accounts.add(trade.buyer)
            total.bought += trade.quantity
            total.pays += trade.premium
        if trade.seller is not None and day.wants(trade.seller):
            total = totals[day.members.get(trade.seller) or trade.seller]
            total.accounts.add(trade.seller)
            total.sold += trade.quantity
            total.receives += trade.premium
    for member, total in sorted(totals.items()):
        dollars = map(in_dollars, (total.pays, total.receives, total.pays - total.receives))
        yield member, ", ".join(sorted(total.accounts)), total.bought, total.sold, *dollars


def _statement(day: DayRecord) -> Rows:
    assert day.statements is not None
    for row in day.statements.rows(day.since or day.date, day.date, day.accounts):
        yield row.date, row.account, day.members.get(row.account), *row[2:]


def _marks(day: DayRecord) -> Rows:
    """A series whose mark for the day has not come shows its latest, with that mark's date."""
    assert day.statements is not None
    prices, held = day.statements.prices, {each.symbol for each in day.positions}
    for series, contracts in sorted(day.open_interest.items()):
        if day.is_narrowed and series not in held:
            continue
        mark = prices.published(series, day.date)
        if mark is None:
            yield series, None, None, None, None, contracts
        else:
            previous = prices.published(series, mark.date - DAY) if mark.date == day.date else None
            yield series, mark.date, mark.price, mark.source, previous and previous.price, contracts


_TRADING = ("trade", "trade_busted")

REPORTS = {
    "trades": Kind(
        "Trades",
        "trade time series price quantity premium source buyer seller buy_id sell_id busted note",
        _trades,
        _TRADING,
        "tape",
        "strategy_trade",
    ),
    "strategy-trades": Kind(
        "Strategy trades",
        "trades time series price quantity premium futures futures_price source buyer seller "
        "buy_id sell_id busted note",
        _strategy_trades,
        ("strategy_trade", "strategy_trade_busted"),
        "tape",
    ),
    "statement": Kind(
        "Statement",
        " ".join(["date", "account", "member", *StatementRow._fields[2:]]),
        _statement,
        scope="statement",
    ),
    "marks": Kind(
        "Marks", "series date price source previous open_interest", _marks, scope="statement"
    ),
    "positions": Kind("Positions", "account member symbol quantity", _positions),
    "open-interest": Kind(
        "Open interest",
        "series open_interest volume last_price",
        _open_interest,
        _TRADING,
        "market",
    ),
    "limits": Kind(
        "Limit use",
        "owner future net working_long working_short limit used_percent breached",
        _limits,
    ),
    "exercises": Kind(
        "Exercises and assignments",
        "time account member type series quantity future futures price marked_on",
        _exercises,
        ("exercised", "assigned"),
    ),
    "premiums": Kind(
        "Premium owed by clearing member",
        "member accounts bought sold pays receives owed",
        _premiums,
        _TRADING,
    ),
}
