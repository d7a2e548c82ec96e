"""A day's reports. They show what they are given: who may see what is settled before."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from flexengine.contracts.prices import in_dollars
from flexengine.core.events import Delivery, Event, Trade, TradeBusted
from flexengine.core.views import LimitView, PositionView

__all__ = ["REPORTS", "Cell", "DayRecord", "Kind", "Report", "make_report", "open_interest"]

Cell = str | int | bool | Decimal | dt.date | dt.datetime | None
Rows = Iterator[tuple[Cell, ...]]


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


class Report(NamedTuple):
    name: str
    title: str
    date: dt.date
    columns: list[str]
    rows: list[tuple[Cell, ...]]


class Kind(NamedTuple):
    """`events` are the types that the report reads."""

    title: str
    columns: str
    rows: Callable[[DayRecord], Rows]
    events: tuple[str, ...] = ()


def make_report(name: str, day: DayRecord) -> Report:
    kind = REPORTS[name]
    return Report(name, kind.title, day.date, kind.columns.split(), list(kind.rows(day)))


def open_interest(positions: Sequence[PositionView]) -> dict[str, int]:
    """The long contracts in each series. It needs every account's positions, and names none."""
    longs: Counter[str] = Counter()
    for position in positions:
        if position.quantity > 0 and "-" in position.symbol:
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
    for series in sorted(volumes.keys() | day.open_interest.keys()):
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
        if trade.buyer is not None:
            total = totals[day.members.get(trade.buyer) or trade.buyer]
            total.accounts.add(trade.buyer)
            total.bought += trade.quantity
            total.pays += trade.premium
        if trade.seller is not None:
            total = totals[day.members.get(trade.seller) or trade.seller]
            total.accounts.add(trade.seller)
            total.sold += trade.quantity
            total.receives += trade.premium
    for member, total in sorted(totals.items()):
        dollars = map(in_dollars, (total.pays, total.receives, total.pays - total.receives))
        yield member, ", ".join(sorted(total.accounts)), total.bought, total.sold, *dollars


_TRADING = ("trade", "trade_busted")

REPORTS = {
    "trades": Kind(
        "Trades",
        "trade time series price quantity premium source buyer seller buy_id sell_id busted note",
        _trades,
        _TRADING,
    ),
    "positions": Kind("Positions", "account member symbol quantity", _positions),
    "open-interest": Kind(
        "Open interest", "series open_interest volume last_price", _open_interest, _TRADING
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
