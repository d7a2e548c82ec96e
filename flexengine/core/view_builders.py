"""Turns the engine's own objects into the views that queries return."""

from flexengine.contracts.prices import plain
from flexengine.contracts.symbols import Future
from flexengine.core import views
from flexengine.core.book.auction import matched
from flexengine.core.clearing.notices import (
    contrary_day,
    deadline,
    last_notice_day,
    notice_deadline,
    takes_notices,
)
from flexengine.core.instruments.product_state import ProductState
from flexengine.core.instruments.series import ONE_FUTURE
from flexengine.core.positions.exposure import NO_LIMIT, Exposure, in_futures
from flexengine.core.positions.ledger import FuturePositions, Position
from flexengine.core.trading.interval import milliseconds
from flexengine.core.trading.market import (
    INTERVAL,
    OPEN,
    Market,
    Order,
    Participant,
    Rfq,
    SeriesMarket,
    first_at,
)
from flexengine.core.trading.opening import opening_price
from flexengine.core.trading.state import EngineState, VoiceReport


def product_view(state: EngineState, product: ProductState) -> views.ProductView:
    spec, days, today = product.spec, product.schedule.days, state.today
    trades = product.trades_on(today)
    takes_rfqs = trades and spec.flexible.permitted
    futures = product.schedule.futures_trading(today)
    return views.ProductView(
        product=product.code,
        name=spec.name,
        chapter=spec.chapter,
        size=spec.size,
        unit=spec.unit,
        dollars_per_point=spec.dollars_per_point,
        tick=spec.premium.tick,
        half_tick=plain(spec.premium.half_tick),
        volatility=spec.options.volatility,
        flexible=spec.flexible.permitted,
        minimum=spec.flexible.minimum,
        strike_step=spec.flexible.strike_step,
        highest_strike=spec.flexible.highest_strike,
        interval_seconds=spec.flexible.interval_seconds,
        session=product.session,
        window=product.window,
        halted=product.paused,
        opens=days.opens(today) if trades else None,
        closes=days.closes(today) if trades else None,
        window_opens=product.window_opens(today) if takes_rfqs else None,
        window_shuts=product.window_shuts(days.closes(today)) if takes_rfqs else None,
        futures=[_future_view(state, product, future, takes_rfqs) for future in futures],
    )


def _future_view(
    state: EngineState, product: ProductState, future: Future, takes_rfqs: bool
) -> views.FutureView:
    underlying = product.underlying(future, state.now)
    future_closes = product.schedule.future_closes(future, state.today)
    return views.FutureView(
        future=underlying.symbol,
        last_day=product.schedule.last_day(future),
        latest_expiry=product.schedule.regular_expiry(future),
        settlement=underlying.latest_settlement(),
        settled_on=max(underlying.settlements, default=None),
        price=underlying.last_price,
        limit=underlying.position_limit,
        window_shuts=product.window_shuts(future_closes) if takes_rfqs else None,
    )


def _phase(market: Market) -> views.Phase:
    if market.phase == INTERVAL:
        return "interval"
    return "open" if market.phase == OPEN else "closed"


def series_view(state: EngineState, market: SeriesMarket) -> views.SeriesView:
    series, terms, today = market.series, market.series.terms, state.today
    contrary_until = deadline(series, contrary_day(series))
    return views.SeriesView(
        series=series.symbol,
        product=series.product.code,
        future=series.underlying.symbol,
        expiry=terms.expiry,
        strike=terms.strike,
        right=terms.right,
        style=terms.style,
        standard=series.standard,
        minimum=series.minimum,
        phase=_phase(market),
        ends_at=market.ends_at,
        milliseconds_left=None if market.time_left is None else milliseconds(market.time_left),
        opened_at=market.opened_at,
        last_price=market.last_price,
        volume=market.volume,
        open_interest=market.positions.open_interest(),
        risk_factor=in_futures(series.factor),
        last_day=series.last_day(),
        exercise_until=deadline(series, last_notice_day(series)),
        contrary_until=contrary_until,
        awaiting_settlement=series.awaiting_settlement,
        may_exercise=state.now <= deadline(series, today) and takes_notices(series, today),
        may_abandon=state.now <= contrary_until,
    )


def mark_view(market: SeriesMarket) -> views.MarkView | None:
    marks = market.positions.future.marks
    for day in sorted(marks, reverse=True):
        mark = marks[day].get(market.symbol)
        if mark is not None:
            return views.MarkView(
                series=market.symbol, date=day, price=mark.price, source=mark.source
            )
    return None


def notice_view(state: EngineState, position: Position) -> views.NoticeView:
    withdrawable = []
    for each in position.notices:
        until = notice_deadline(position.series, each)
        if each.id is not None and state.now <= until:
            withdrawable.append(
                views.OpenNotice(id=each.id, notice=each.kind, quantity=each.quantity, until=until)
            )
    return views.NoticeView(
        account=position.account.name,
        series=position.series.symbol,
        exercise=position.noticed("exercise"),
        abandon=position.noticed("abandon"),
        notices=withdrawable,
    )


def strategy_view(market: Market) -> views.StrategyView:
    instrument = market.instrument
    hedge = None if instrument.hedge is None else instrument.hedge.terms
    return views.StrategyView(
        series=market.symbol,
        product=market.product.code,
        legs=[views.LegView(series=leg.series.symbol, ratio=leg.ratio) for leg in instrument.legs],
        hedge_future=None if hedge is None else hedge.future,
        hedge_delta=None if hedge is None else hedge.delta,
        hedge_price=None if hedge is None else hedge.price,
        flexible=instrument.is_flexible(),
        minimum=instrument.minimum,
        phase=_phase(market),
        ends_at=market.ends_at,
        milliseconds_left=None if market.time_left is None else milliseconds(market.time_left),
        opened_at=market.opened_at,
        last_price=market.last_price,
        volume=market.volume,
    )


def book_view(state: EngineState, market: Market, depth: int) -> views.BookView:
    book, in_interval = market.book, market.phase == INTERVAL
    indicative = opening_price(state, market) if in_interval else None
    return views.BookView(
        series=market.symbol,
        phase=_phase(market),
        bids=[(first_at(level).price.value, level.quantity) for level in book.bids.levels(depth)],
        asks=[(first_at(level).price.value, level.quantity) for level in book.asks.levels(depth)],
        responses=_responses(market) if in_interval else 0,
        indicative_price=indicative.value if indicative else None,
        indicative_quantity=matched(book, indicative.half_ticks) if indicative else 0,
    )


def _responses(market: Market) -> int:
    requested: dict[str, int] = {}
    for rfq in market.rfqs:
        for order in rfq.orders:
            requested[rfq.account.name] = requested.get(rfq.account.name, 0) + order.remaining
    count = 0
    for name, working in market.working.items():
        if working.buying + working.selling > requested.get(name, 0):
            count += 1
    return count


def rfq_view(rfq: Rfq) -> views.RfqView:
    return views.RfqView(
        rfq=rfq.number,
        series=rfq.market.symbol,
        product=rfq.market.product.code,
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
        limit=None if rfq.limit is None else rfq.limit.price,
        limit_side=None if rfq.limit is None else rfq.limit.side,
        all_or_none=rfq.limit is not None and rfq.limit.all_or_none,
        executed=rfq.executed,
    )


def order_view(order: Order) -> views.OrderView:
    return views.OrderView(
        order=order.number,
        account=order.working.account.name,
        id=order.id,
        series=order.working.market.symbol,
        side=order.book_side.side,
        price=order.price.value,
        quantity=order.quantity,
        remaining=order.remaining,
        quote=order.quote,
        post_only=order.post_only,
        rfq=None if order.rfq is None else order.rfq.number,
    )


def limit_view(future: FuturePositions, exposure: Exposure) -> views.LimitView:
    return views.LimitView(
        owner=exposure.owner,
        future=future.underlying.symbol,
        net=in_futures(exposure.net),
        working_long=in_futures(exposure.working_long),
        working_short=in_futures(exposure.working_short),
        limit=None if exposure.limit == NO_LIMIT else exposure.limit // ONE_FUTURE,
        breached=exposure.breach != 0,
    )


def voice_report_view(report: VoiceReport) -> views.ReportView:
    terms = report.terms
    return views.ReportView(
        account=report.account,
        id=report.id,
        series=terms.series,
        side=report.side,
        counterparty=terms.seller if report.side == "buy" else terms.buyer,
        quantity=terms.quantity,
        price=terms.price,
        traded_at=report.traded_at,
    )


def account_view(account: Participant) -> views.AccountView:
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
