"""Follows the events that move positions and prices, and makes a statement's rows from them."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from decimal import Decimal, localcontext
from typing import NamedTuple

from flexengine.contracts.prices import EXACT, in_dollars, plain
from flexengine.contracts.product import Product
from flexengine.contracts.strategies import product_code
from flexengine.contracts.times import DAY
from flexengine.core.events import (
    Delivery,
    Event,
    Exercised,
    Expired,
    FutureClosed,
    FuturesPositionSet,
    SeriesMarked,
    SettlementSet,
    Trade,
    TradeBusted,
)
from flexengine.files.statements.position_history import Change, PositionAtCost, PositionHistory
from flexengine.files.statements.prices import Mark, PriceHistory, Source, is_future
from flexengine.inputs.problems import InputError

# These can restate a day long after its clearing run.
CORRECTION_TYPES = ("settlement_set", "series_marked", "future_closed")
EVENT_TYPES = (
    *CORRECTION_TYPES,
    *("trade", "trade_busted", "exercised", "assigned", "expired", "futures_position_set"),
)
MAX_ROWS = 250_000

_NOTHING = Decimal(0)
_COST_PLACES = Decimal("1e-6")


class StatementRow(NamedTuple):
    """One account's day in one series or future. `premium` and `profit` are in dollars.

    closing = opening + bought - sold - exercised + assigned - expired + transferred
    """

    date: dt.date
    account: str
    symbol: str
    opening: int
    bought: int
    sold: int
    exercised: int
    assigned: int
    expired: int
    transferred: int
    closing: int
    average_cost: Decimal | None
    previous_mark: Decimal | None
    mark: Decimal | None
    mark_source: Source | None
    premium: Decimal
    profit: Decimal


class Statements:
    """Every account's positions and their prices, from events in the full view."""

    def __init__(self, products: Iterable[Product]) -> None:
        self.prices = PriceHistory()
        self._dollars_per_point: dict[str, Decimal] = {}
        self._positions: dict[tuple[str, str], PositionHistory] = {}
        # A bust's futures come back in events that look like those of a new hedge.
        self._busted_fill: int | None = None
        self.add_products(products)

    def add_products(self, products: Iterable[Product]) -> None:
        self._dollars_per_point |= {each.code: each.dollars_per_point for each in products}

    def add(self, events: Iterable[Event]) -> None:
        """Takes events in order, and passes over any that is not of `EVENT_TYPES`."""
        for event in events:
            match event:
                case Trade():
                    self._trade(event)
                case TradeBusted():
                    self._bust(event)
                case Delivery():
                    self._deliver(event)
                case Expired():
                    change = Change(event.time.date(), "expired", -event.quantity, _NOTHING)
                    self._position(event.account, event.series).add(change)
                case FuturesPositionSet():
                    self._set_futures(event)
                case FutureClosed():
                    self._close_future(event)
                case SettlementSet():
                    self.prices.set_mark(event.future, Mark(event.price, event.date, "settlement"))
                case SeriesMarked():
                    self.prices.set_mark(event.series, Mark(event.price, event.date, event.source))

    def rows(
        self, first: dt.date, last: dt.date, accounts: Collection[str] | None = None
    ) -> list[StatementRow]:
        """By day, account and symbol. Raises InputError if there would be over `MAX_ROWS`.

        Before `last`, a day on which a position neither changed nor had a new mark is left out.
        """
        rows: list[StatementRow] = []
        with localcontext(EXACT):
            for account, position in self._of(accounts):
                rows += self._rows_of(account, position, first, last)
                if len(rows) > MAX_ROWS:
                    advice = "ask for fewer days, or for one account"
                    raise InputError(f"a statement may have {MAX_ROWS:,} rows; {advice}")
        return sorted(rows, key=lambda row: row[:3])

    def holdings(
        self, accounts: Collection[str] | None = None
    ) -> dict[tuple[str, str], PositionAtCost]:
        """The open positions after every event so far, by account and symbol."""
        with localcontext(EXACT):
            return {
                (account, each.symbol): each.apply(each.start, each.changes, self.prices)
                for account, each in self._of(accounts)
                if each.quantity
            }

    def dollars(self, symbol: str, points: Decimal) -> Decimal:
        """A product that was removed before it ever traded here has no known contract size."""
        multiplier = self._dollars_per_point.get(product_code(symbol), _NOTHING)
        return in_dollars(EXACT.multiply(points, multiplier))

    def forget_before(self, day: dt.date) -> None:
        """Frees what only statements for earlier days need. No earlier trade may yet be busted."""
        with localcontext(EXACT):
            for key, position in list(self._positions.items()):
                position.forget_before(day, self.prices)
                if not position.changes and not position.quantity:
                    del self._positions[key]
        self.prices.forget_before(day, {symbol for _, symbol in self._positions})

    def copy_before(self, day: dt.date) -> "Statements":
        """A copy that is ready to take the events from the start of `day` again."""
        copy = Statements(())
        copy.prices = self.prices.copy_before(day)
        copy._dollars_per_point = self._dollars_per_point
        for key, each in self._positions.items():
            copy._positions[key] = PositionHistory(each.symbol, each.start, each.before(day))
        return copy

    def _of(self, accounts: Collection[str] | None) -> list[tuple[str, PositionHistory]]:
        keys = [key for key in self._positions if accounts is None or key[0] in accounts]
        return [(key[0], self._positions[key]) for key in sorted(keys)]

    def _position(self, account: str, symbol: str) -> PositionHistory:
        if (account, symbol) not in self._positions:
            self._positions[account, symbol] = PositionHistory(symbol, PositionAtCost())
        return self._positions[account, symbol]

    def _trade(self, trade: Trade) -> None:
        day, product = trade.time.date(), product_code(trade.series)
        if product not in self._dollars_per_point:
            # The venue has since stopped trading it.
            points = EXACT.multiply(trade.price, trade.quantity)
            self._dollars_per_point[product] = EXACT.divide(trade.premium, points)
        self.prices.add_trade(trade.series, day, trade.trade, trade.price)
        for account, quantity in ((trade.buyer, trade.quantity), (trade.seller, -trade.quantity)):
            if account is not None:
                change = Change(day, "trade", quantity, trade.price, trade=trade.trade)
                self._position(account, trade.series).add(change)

    def _bust(self, bust: TradeBusted) -> None:
        self._busted_fill = bust.strategy_trade
        self.prices.remove_trade(bust.series, bust.traded_at.date(), bust.trade)
        for account in filter(None, (bust.buyer, bust.seller)):
            self._position(account, bust.series).remove_trade(bust.trade)

    def _deliver(self, event: Delivery) -> None:
        """The options leave at no price, since their worth passes to futures at the strike."""
        day = event.time.date()
        if isinstance(event, Exercised):
            options = Change(day, "exercised", -event.quantity, _NOTHING)
        else:
            options = Change(day, "assigned", event.quantity, _NOTHING)
        futures = Change(day, "trade", event.futures, event.price)
        self._position(event.account, event.series).add(options)
        self._position(event.account, event.future).add(futures)
        self.prices.add_futures_deal(event.future, day, event.price)

    def _set_futures(self, event: FuturesPositionSet) -> None:
        day, fill = event.time.date(), event.strategy_trade
        position = self._position(event.account, event.future)
        if fill is not None and fill == self._busted_fill:
            position.remove_trade(fill)
        elif event.change is not None and event.price is not None:
            position.add(Change(day, "trade", event.change, event.price, trade=fill))
            self.prices.add_futures_deal(event.future, day, event.price)
        if difference := event.quantity - position.quantity:
            latest = self.prices.published(event.future, day)
            priced_on = day if latest and latest.date == day else day - DAY
            position.add(Change(day, "transferred", difference, None, priced_on))

    def _close_future(self, event: FutureClosed) -> None:
        position = self._position(event.account, event.future)
        if event.correction:
            position.reprice_closing(event.price)
        else:
            position.add(Change(event.time.date(), "expired", -event.quantity, event.price))

    def _rows_of(
        self, account: str, position: PositionHistory, first: dt.date, last: dt.date
    ) -> Iterator[StatementRow]:
        earlier = position.before(first)
        holding = position.apply(position.start, earlier, self.prices)
        by_day: defaultdict[dt.date, list[Change]] = defaultdict(list)
        for change in position.before(last + DAY)[len(earlier) :]:
            by_day[change.day].append(change)
        day = first
        while day <= last and (holding.quantity or by_day):
            if not holding.quantity:
                day = next(iter(by_day))
            changes, mark = by_day.pop(day, []), self.prices.on(position.symbol, day)
            if changes or day == last or (mark and mark.date == day):
                opening, holding = holding, position.apply(holding, changes, self.prices)
                yield self._row(day, account, position, opening.quantity, changes, holding)
            day += DAY

    def _row(
        self,
        day: dt.date,
        account: str,
        position: PositionHistory,
        opening: int,
        changes: list[Change],
        closing: PositionAtCost,
    ) -> StatementRow:
        symbol = position.symbol
        previous = self.prices.on(symbol, day - DAY) if opening else None
        mark = self.prices.on(symbol, day) if closing.quantity else None
        moved: Counter[str] = Counter()
        paid = _NOTHING
        for change in changes:
            side = "bought" if change.quantity > 0 else "sold"
            moved[side if change.kind == "trade" else change.kind] += change.quantity
            paid += change.quantity * (position.price_of(change, self.prices) or _NOTHING)
        gain = _worth(closing.quantity, mark) - _worth(opening, previous) - paid
        return StatementRow(
            date=day,
            account=account,
            symbol=symbol,
            opening=opening,
            bought=moved["bought"],
            sold=-moved["sold"],
            exercised=-moved["exercised"],
            assigned=moved["assigned"],
            expired=-moved["expired"],
            transferred=moved["transferred"],
            closing=closing.quantity,
            average_cost=shown_cost(closing),
            previous_mark=None if previous is None else previous.price,
            mark=None if mark is None else mark.price,
            mark_source=None if mark is None else mark.source,
            premium=self.dollars(symbol, _NOTHING if is_future(symbol) else -paid),
            profit=self.dollars(symbol, gain),
        )


def shown_cost(holding: PositionAtCost) -> Decimal | None:
    """The average cost to six places. No profit on a statement rests on it."""
    cost = holding.average_cost
    return None if cost is None else plain(EXACT.quantize(cost, _COST_PLACES))


def _worth(quantity: int, mark: Mark | None) -> Decimal:
    return _NOTHING if mark is None else quantity * mark.price
