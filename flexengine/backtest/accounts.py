"""The bot's books: its cash flows, the value of what it holds, and its edge.

They are kept apart from the venue's statements, so that each can be checked against the other.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal, localcontext

from flexengine.client.symbols import product_of
from flexengine.contracts.prices import EXACT
from flexengine.core import events
from flexengine.core.queries import Queries
from flexengine.core.refusal import Refusal
from flexengine.core.setup import Setup


@dataclass
class Trading:
    """One day's totals."""

    edge: Decimal = Decimal(0)
    trades: int = 0
    contracts: int = 0


class Accounts:
    """All amounts are in dollars."""

    def __init__(self, account: str, setup: Setup) -> None:
        self._account = account
        self._dollars_per_point = {each.code: each.dollars_per_point for each in setup.products}
        self._cash = Decimal(0)
        self._today = Trading()
        # A holding keeps its last mark, or else its last trade's price, until it has a new mark.
        self._prices: dict[str, Decimal] = {}

    def record(self, view: Queries, seen: Iterable[events.Event]) -> None:
        """Call it before the clock moves, since edge is measured against the value now."""
        with localcontext(EXACT):
            for event in seen:
                self._record(view, event)

    def end_day(self) -> Trading:
        ended, self._today = self._today, Trading()
        return ended

    def worth(self, view: Queries, settlements: Mapping[str, Decimal]) -> Decimal:
        """Cash, plus options at their marks and futures at their settlements."""
        prices = self._prices | {mark.series: mark.price for mark in view.marks()}
        held = view.positions(self._account)
        self._prices = {each.symbol: prices[each.symbol] for each in held if each.symbol in prices}
        prices |= settlements
        values = [self._dollars(each.symbol, each.quantity * prices[each.symbol]) for each in held]
        return self._cash + sum(values)

    def _record(self, view: Queries, event: events.Event) -> None:
        match event:
            case events.Trade() if self._account in (event.buyer, event.seller):
                self._trade(view, event)
            case events.FuturesPositionSet(change=int(change), price=Decimal() as price):
                self._cash -= self._dollars(event.future, change * price)
                self._prices[event.future] = price
                self._today.edge += self._hedge_edge(view, event.future, change, price)
            case events.Delivery():
                self._cash -= self._dollars(event.future, event.futures * event.price)
            case events.FutureClosed(price=Decimal() as price):
                self._cash += self._dollars(event.future, event.quantity * price)

    def _trade(self, view: Queries, trade: events.Trade) -> None:
        bought = trade.quantity if trade.buyer == self._account else -trade.quantity
        self._cash -= self._dollars(trade.series, bought * trade.price)
        self._today.trades += 1
        self._today.contracts += trade.quantity
        self._prices[trade.series] = trade.price
        try:
            value = view.value(trade.series).value
        except Refusal:
            return
        self._today.edge += self._dollars(trade.series, bought * (value - trade.price))

    def _hedge_edge(self, view: Queries, future: str, bought: int, price: Decimal) -> Decimal:
        listed = (each for product in view.products() for each in product.futures)
        latest = next((each.price for each in listed if each.future == future), None)
        return self._dollars(future, bought * ((latest or price) - price))

    def _dollars(self, symbol: str, points: Decimal) -> Decimal:
        return points * self._dollars_per_point[product_of(symbol)]
