"""Reads the engine's state. Nothing here changes what a command would do."""

from datetime import date

from flexengine.contracts.prices import plain
from flexengine.contracts.schedule import Schedule
from flexengine.contracts.symbols import Future
from flexengine.contracts.times import DAY
from flexengine.core import views
from flexengine.core.events import Trade
from flexengine.core.rules.exercise import contrary_day, deadline, last_notice_day
from flexengine.core.rules.interval import milliseconds
from flexengine.core.rules.limits import in_futures
from flexengine.core.rules.listing import standard_expiries
from flexengine.core.rules.opening_price import matched, opening_price
from flexengine.core.rules.priority import in_priority
from flexengine.core.rules.terms import find_future, find_pit, find_series
from flexengine.core.state.accounts import NO_LIMIT, ONE_FUTURE, Account
from flexengine.core.state.book import BEYOND_ANY_KEY, Order, by_number
from flexengine.core.state.floor import Floor
from flexengine.core.state.pit import Pit
from flexengine.core.state.series import GATHERING, OPEN, Rfq, Series


class Queries:
    """Symbols must be in their one spelling. An unknown product or future raises a Refusal."""

    def __init__(self, floor: Floor) -> None:
        self._floor = floor

    def schedule(self, product: str) -> Schedule:
        return find_pit(self._floor, product).schedule

    def products(self) -> list[views.ProductView]:
        return [_product(self._floor, pit) for pit in self._floor.pits.values()]

    def expiries(self, future: str) -> list[date]:
        """The days on which a new flexible series requested today may expire."""
        underlying = find_future(self._floor, future)
        pit, today = underlying.pit, self._floor.today
        trading = underlying.future in pit.schedule.futures_trading(today)
        if not (trading and pit.product.flexible.permitted):
            return []
        span = (pit.schedule.regular_expiry(underlying.future) - today).days
        days = [today + DAY * ahead for ahead in range(1, span + 1)]
        return [day for day in days if day in pit.schedule.days]

    def listings(self, product: str) -> list[views.ListingView]:
        pit = find_pit(self._floor, product)
        found = []
        for underlying in pit.all_underlyings():
            expiries = standard_expiries(pit, underlying.future, self._floor.today)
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
        return sorted(self._floor.series)

    def series(self, symbol: str) -> views.SeriesView:
        return _series(find_series(self._floor, symbol))

    def all_series(self) -> list[views.SeriesView]:
        return [self.series(symbol) for symbol in self.symbols()]

    def book(self, symbol: str, depth: int = BEYOND_ANY_KEY) -> views.BookView:
        series = find_series(self._floor, symbol)
        book, gathering = series.book, series.phase == GATHERING
        indicative = opening_price(self._floor, series) if gathering else None
        return views.BookView(
            series=symbol,
            phase=_phase(series),
            bids=[(level.tick.price, level.quantity) for level in book.bids.levels(depth)],
            asks=[(level.tick.price, level.quantity) for level in book.asks.levels(depth)],
            responses=_responses(series) if gathering else 0,
            indicative_price=indicative.price if indicative else None,
            indicative_quantity=matched(book, indicative.half_ticks) if indicative else 0,
        )

    def intervals_running(self) -> int:
        return self._floor.timers.intervals

    def rfqs(self) -> list[views.RfqView]:
        """Each product's queue in priority order, and then today's accepted RFQs."""
        floor = self._floor
        queues = [in_priority(floor, list(pit.queue.values())) for pit in floor.pits.values()]
        accepted = {rfq.number: rfq for series in floor.series.values() for rfq in series.rfqs}
        queues.append([accepted[number] for number in sorted(accepted)])
        return [_rfq(rfq) for queue in queues for rfq in queue]

    def orders(self, account: str | None = None) -> list[views.OrderView]:
        live = [order for each in self._accounts(account) for order in each.live_orders()]
        return [_order(order) for order in sorted(live, key=by_number)]

    def trades(self) -> list[Trade]:
        """Those since the last clearing run, less any that were busted."""
        trades = {n: trade for pit in self._floor.pits.values() for n, trade in pit.trades.items()}
        return [trades[number] for number in sorted(trades)]

    def positions(self, account: str | None = None) -> list[views.PositionView]:
        held = [
            (each.name, symbol, holding.position)
            for each in self._accounts(account)
            for symbol, holding in each.holdings.items()
            if holding.position
        ]
        for pit in self._floor.pits.values():
            for underlying in pit.underlyings.values():
                for name, position in underlying.positions.items():
                    if account is None or name == account:
                        held.append((name, underlying.symbol, position))
        return [views.PositionView(account=a, symbol=s, quantity=q) for a, s, q in sorted(held)]

    def limits(self) -> list[views.LimitView]:
        return [
            views.LimitView(
                owner=owner,
                future=underlying.symbol,
                net=in_futures(exposure.net),
                working_long=in_futures(exposure.working_long),
                working_short=in_futures(exposure.working_short),
                limit=None if exposure.limit == NO_LIMIT else exposure.limit // ONE_FUTURE,
                breached=exposure.breach != 0,
            )
            for pit in self._floor.pits.values()
            for underlying in pit.all_underlyings()
            for owner, exposure in sorted(underlying.exposures.items())
            if exposure.net or exposure.working_long or exposure.working_short
        ]

    def reports(self) -> list[views.ReportView]:
        return [
            views.ReportView(
                account=report.account,
                id=report.id,
                series=report.deal.series,
                side=report.side,
                counterparty=report.deal.seller if report.side == "buy" else report.deal.buyer,
                quantity=report.deal.quantity,
                price=report.deal.price,
                traded_at=report.traded_at,
            )
            for pit in self._floor.pits.values()
            for report in pit.all_reports()
        ]

    def notices(self, account: str | None = None) -> list[views.NoticeView]:
        return [
            views.NoticeView(
                account=each.name,
                series=symbol,
                exercise=sum(holding.notices.values()),
                abandon=holding.abandoned,
            )
            for each in self._accounts(account)
            for symbol, holding in sorted(each.holdings.items())
            if holding.notices or holding.abandoned
        ]

    def accounts(self, account: str | None = None) -> list[views.AccountView]:
        return [_account(each) for each in self._accounts(account)]

    def _accounts(self, name: str | None) -> list[Account]:
        accounts = self._floor.accounts
        names = sorted(accounts) if name is None else [name]
        return [accounts[each] for each in names if each in accounts]


def _product(floor: Floor, pit: Pit) -> views.ProductView:
    product, days, today = pit.product, pit.schedule.days, floor.today
    trades = pit.trades_on(today)
    takes_rfqs = trades and product.flexible.permitted
    futures = pit.schedule.futures_trading(today)
    return views.ProductView(
        product=pit.code,
        name=product.name,
        chapter=product.chapter,
        size=product.size,
        unit=product.unit,
        dollars_per_point=product.dollars_per_point,
        tick=product.premium.tick,
        half_tick=plain(product.premium.half_tick),
        volatility=product.options.volatility,
        flexible=product.flexible.permitted,
        minimum=product.flexible.minimum,
        strike_step=product.flexible.strike_step,
        highest_strike=product.flexible.highest_strike,
        interval_seconds=product.flexible.interval_seconds,
        session=pit.session,
        window=pit.window,
        halted=pit.paused,
        opens=days.opens(today) if trades else None,
        closes=days.closes(today) if trades else None,
        window_opens=pit.window_opens(today) if takes_rfqs else None,
        window_shuts=pit.window_shuts(days.closes(today)) if takes_rfqs else None,
        futures=[_future(floor, pit, future, takes_rfqs) for future in futures],
    )


def _future(floor: Floor, pit: Pit, future: Future, takes_rfqs: bool) -> views.FutureView:
    underlying = pit.underlying(future, floor.now)
    closes = pit.schedule.future_closes(future, floor.today)
    return views.FutureView(
        future=underlying.symbol,
        last_day=pit.schedule.last_day(future),
        latest_expiry=pit.schedule.regular_expiry(future),
        settlement=underlying.latest_settlement(),
        settled_on=max(underlying.settlements, default=None),
        price=underlying.last_price,
        limit=underlying.limit,
        window_shuts=pit.window_shuts(closes) if takes_rfqs else None,
    )


def _phase(series: Series) -> views.Phase:
    if series.phase == GATHERING:
        return "interval"
    return "open" if series.phase == OPEN else "closed"


def _series(series: Series) -> views.SeriesView:
    terms = series.terms
    return views.SeriesView(
        series=series.symbol,
        product=series.pit.code,
        future=series.underlying.symbol,
        expiry=terms.expiry,
        strike=terms.strike,
        right=terms.right,
        style=terms.style,
        standard=series.standard,
        minimum=series.minimum,
        phase=_phase(series),
        ends_at=series.ends_at,
        milliseconds_left=None if series.time_left is None else milliseconds(series.time_left),
        opened_at=series.opened_at,
        last_price=series.last_price,
        volume=series.volume,
        open_interest=series.open_interest(),
        risk_factor=in_futures(series.factor),
        last_day=series.last_day(),
        exercise_until=deadline(series, last_notice_day(series)),
        contrary_until=deadline(series, contrary_day(series)),
        awaiting_settlement=series.awaiting_settlement,
    )


def _responses(series: Series) -> int:
    requested: dict[str, int] = {}
    for rfq in series.rfqs:
        for order in rfq.orders:
            requested[rfq.account.name] = requested.get(rfq.account.name, 0) + order.remaining
    count = 0
    for name, holding in series.holdings.items():
        working = holding.buying + holding.selling
        if working and working > requested.get(name, 0):
            count += 1
    return count


def _rfq(rfq: Rfq) -> views.RfqView:
    return views.RfqView(
        rfq=rfq.number,
        series=rfq.series.symbol,
        product=rfq.series.pit.code,
        quantity=rfq.quantity,
        side=rfq.side,
        state="queued" if rfq.official is None else "accepted",
        rank=rfq.rank(),
        before_open=rfq.before_open,
        submitted_at=rfq.submitted_at,
        account=rfq.account.name,
        id=rfq.id,
        price=rfq.price,
        official=rfq.official,
    )


def _order(order: Order) -> views.OrderView:
    return views.OrderView(
        order=order.number,
        account=order.holding.account.name,
        id=order.id,
        series=order.holding.series.symbol,
        side=order.ladder.side,
        price=order.tick.price,
        quantity=order.quantity,
        remaining=order.remaining,
        quote=order.quote,
        post_only=order.post_only,
        rfq=None if order.rfq is None else order.rfq.number,
    )


def _account(account: Account) -> views.AccountView:
    protections = [
        views.ProtectionView(
            product=code,
            window_seconds=protection.window_seconds,
            max_quantity=protection.max_quantity,
            max_delta=protection.max_delta,
            tripped=protection.tripped,
        )
        for code, protection in sorted(account.protections.items())
    ]
    return views.AccountView(
        account=account.name,
        role=account.role,
        owners=account.owners(),
        member=account.setup.member,
        removed=account.removed,
        suspended=account.suspended,
        cancel_on_disconnect=account.cancel_on_disconnect,
        protections=protections,
    )
