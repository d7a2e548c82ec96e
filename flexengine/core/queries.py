"""Reads the engine's state. Nothing here changes what a command would do."""

from datetime import date
from decimal import Decimal

from flexengine.contracts.schedule import Schedule
from flexengine.contracts.times import DAY
from flexengine.core import views
from flexengine.core.book.order_book import BEYOND_ANY_KEY
from flexengine.core.events import StrategyTrade, Trade
from flexengine.core.instruments.standard_terms import standard_expiries
from flexengine.core.instruments.strategy_terms import lawful_strategy
from flexengine.core.positions.ledger import FuturePositions, Position
from flexengine.core.trading.lookup import (
    check_exists,
    find_future,
    find_market,
    find_segment,
    find_series,
)
from flexengine.core.trading.market import Participant, by_number
from flexengine.core.trading.rfq_priority import in_priority
from flexengine.core.trading.state import EngineState, MarketSegment
from flexengine.core.valuation.views import smile_view, value_view
from flexengine.core.view_builders import (
    account_view,
    book_view,
    limit_view,
    mark_view,
    notice_view,
    order_view,
    product_view,
    rfq_view,
    series_view,
    strategy_view,
    voice_report_view,
)


class Queries:
    """Symbols must be in their one spelling. An unknown product or future raises a Refusal."""

    def __init__(self, state: EngineState) -> None:
        self._state = state

    def schedule(self, product: str) -> Schedule:
        return find_segment(self._state, product).product.schedule

    def products(self) -> list[views.ProductView]:
        return [product_view(self._state, segment.product) for segment in self._segments()]

    def expiries(self, future: str) -> list[date]:
        """The days on which a new flexible series requested today may expire."""
        underlying = find_future(self._state, future)
        product, today = underlying.product, self._state.today
        trading = underlying.future in product.schedule.futures_trading(today)
        if not (trading and product.spec.flexible.permitted):
            return []
        span = (product.schedule.regular_expiry(underlying.future) - today).days
        days = [today + DAY * ahead for ahead in range(1, span + 1)]
        return [day for day in days if day in product.schedule.days]

    def settlements(self, future: str) -> dict[date, Decimal]:
        """A future's recent settlements, by day."""
        return dict(find_future(self._state, future).settlements)

    def listings(self, product: str) -> list[views.ListingView]:
        listed = find_segment(self._state, product).product
        found = []
        for underlying in listed.all_underlyings():
            expiries = standard_expiries(listed, underlying.future, self._state.today)
            for expiry, kind in expiries.items() if underlying.months else {}.items():
                month = underlying.months.get(expiry)
                strikes = sorted(month.strikes) if month else []
                found.append(
                    views.ListingView(
                        future=underlying.symbol, expiry=expiry, kind=kind, strikes=strikes
                    )
                )
        return found

    def symbols(self) -> list[str]:
        """The series in use. A listed one comes into use with its first order."""
        return sorted([symbol for segment in self._segments() for symbol in segment.series])

    def series(self, symbol: str) -> views.SeriesView:
        return series_view(self._state, find_series(self._state, symbol))

    def value(self, symbol: str) -> views.ValueView:
        """What any lawful series or strategy is worth now, whether or not it is in use."""
        market = find_market(self._state, symbol)
        for leg in market.legs:
            check_exists(leg, self._state.today)
        return value_view(self._state, market.instrument)

    def smile(self, future: str, expiry: date) -> views.SmileView:
        return smile_view(self._state, find_future(self._state, future), expiry)

    def marks(self) -> list[views.MarkView]:
        """The latest mark of each series that has open interest."""
        markets = [market for each in self._segments() for market in each.all_series()]
        found = [mark_view(market) for market in markets if market.positions.open_interest()]
        return [mark for mark in found if mark is not None]

    def all_series(self) -> list[views.SeriesView]:
        return [self.series(symbol) for symbol in self.symbols()]

    def active_symbols(self) -> list[str]:
        """The series with a resting order, an open position or volume today."""
        markets = [market for each in self._segments() for market in each.series.values()]
        return sorted([market.symbol for market in markets if market.is_active()])

    def active_strategies(self) -> list[str]:
        """The strategies with a resting order or volume today."""
        markets = [market for each in self._segments() for market in each.strategies.values()]
        return sorted([market.symbol for market in markets if market.is_active()])

    def strategy(self, symbol: str) -> views.StrategyView:
        lawful_strategy(symbol)
        return strategy_view(find_market(self._state, symbol))

    def strategies(self) -> list[views.StrategyView]:
        """Those in use today."""
        symbols = sorted([symbol for each in self._segments() for symbol in each.strategies])
        return [strategy_view(self._state.markets[symbol]) for symbol in symbols]

    def book(self, symbol: str, depth: int = BEYOND_ANY_KEY) -> views.BookView:
        return book_view(self._state, find_market(self._state, symbol), depth)

    def intervals_running(self) -> int:
        return self._state.timers.intervals

    def rfqs(self) -> list[views.RfqView]:
        """Each product's queue in priority order, and then today's accepted RFQs."""
        state = self._state
        queues = [in_priority(state, list(each.queue.values())) for each in self._segments()]
        accepted = {rfq.number: rfq for market in state.markets.values() for rfq in market.rfqs}
        queues.append([accepted[number] for number in sorted(accepted)])
        return [rfq_view(rfq) for queue in queues for rfq in queue]

    def orders(self, account: str | None = None) -> list[views.OrderView]:
        live = [order for each in self._accounts(account) for order in each.live_orders()]
        return [order_view(order) for order in sorted(live, key=by_number)]

    def first_event(self, account: str, id: str) -> int | None:
        """The `seq` at which the answer to the account's command with this id began today."""
        known = self._state.accounts.get(account)
        if known is None or not known.ids.has(id):
            return None
        return self._state.idempotency.at(known.ids.row(id)).first

    def trades(self) -> list[Trade]:
        """Those since the last clearing run, less any that were busted."""
        trades = {n: trade for each in self._segments() for n, trade in each.trades.items()}
        return [trades[number] for number in sorted(trades)]

    def strategy_trades(self) -> list[StrategyTrade]:
        """The fills of strategies whose legs are among `trades`."""
        fills = {n: fill for each in self._segments() for n, fill in each.strategy_trades.items()}
        return [fills[number] for number in sorted(fills)]

    def positions(self, account: str | None = None) -> list[views.PositionView]:
        held = [
            (each.account.name, each.series.symbol, each.quantity)
            for each in self._option_positions(account)
            if each.quantity
        ]
        for future in self._futures():
            for name, quantity in future.quantities.items():
                if account is None or name == account:
                    held.append((name, future.underlying.symbol, quantity))
        return [views.PositionView(account=a, symbol=s, quantity=q) for a, s, q in sorted(held)]

    def limits(self) -> list[views.LimitView]:
        return [
            limit_view(future, exposure)
            for future in self._futures()
            for exposure in [future.exposures[owner] for owner in sorted(future.exposures)]
            if exposure.net or exposure.working_long or exposure.working_short
        ]

    def reports(self) -> list[views.ReportView]:
        """The reports of voice trades that wait for the counterparty's."""
        waiting = [report for each in self._segments() for report in each.all_voice_reports()]
        return [voice_report_view(report) for report in waiting]

    def notices(self, account: str | None = None) -> list[views.NoticeView]:
        positions = self._option_positions(account)
        noticed = {
            (each.account.name, each.series.symbol): each for each in positions if each.notices
        }
        return [notice_view(self._state, noticed[key]) for key in sorted(noticed)]

    def accounts(self, account: str | None = None) -> list[views.AccountView]:
        return [account_view(each) for each in self._accounts(account)]

    def _segments(self) -> list[MarketSegment]:
        return list(self._state.segments.values())

    def _futures(self) -> list[FuturePositions]:
        return [future for each in self._segments() for future in each.ledger.all_futures()]

    def _option_positions(self, name: str | None) -> list[Position]:
        tables = [
            market.positions.by_account
            for segment in self._segments()
            for market in segment.series.values()
        ]
        if name is None:
            return [position for table in tables for position in table.values()]
        return [table[name] for table in tables if name in table]

    def _accounts(self, name: str | None) -> list[Participant]:
        accounts = self._state.accounts
        names = sorted(accounts) if name is None else [name]
        return [accounts[each] for each in names if each in accounts]
