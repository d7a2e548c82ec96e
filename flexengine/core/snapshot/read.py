"""Reads a snapshot back into a state that carries on exactly as the first would have."""

from array import array

from msgspec.structs import astuple

from flexengine.contracts.strategies import parse_strategy
from flexengine.contracts.symbols import parse_series
from flexengine.contracts.times import in_chicago
from flexengine.core.book.order_book import BUY
from flexengine.core.events import Trade
from flexengine.core.idempotency import IdempotencyTable
from flexengine.core.instruments.series import Series
from flexengine.core.instruments.ticks import lawful_price
from flexengine.core.risk.market_maker_protection import Protection
from flexengine.core.risk.risk_factors import risk_factor
from flexengine.core.schedule.new_settings import apply_setup
from flexengine.core.schedule.trading_day import plan_timers
from flexengine.core.setup import AccountSetup, Setup
from flexengine.core.snapshot import schema
from flexengine.core.snapshot.clearing import read_future, read_position
from flexengine.core.trading.lookup import make_strategy
from flexengine.core.trading.market import (
    Market,
    Order,
    Participant,
    PrivateLimit,
    Rfq,
    SeriesMarket,
)
from flexengine.core.trading.phases import restore_phase
from flexengine.core.trading.state import EngineState, MarketSegment, VoiceReport, VoiceTerms


def read_snapshot(data: bytes) -> EngineState:
    saved = schema.decode_snapshot(data)
    state = EngineState(Setup.model_validate_json(bytes(saved.setup)), in_chicago(saved.now))
    state.stopped = saved.stopped
    state.seq = saved.seq
    state.last_rfq = saved.last_rfq
    state.last_order = saved.last_order
    state.last_trade = saved.last_trade
    state.accounts = {each.name: _account(each) for each in saved.accounts}
    _idempotency(state.idempotency, saved.receipts)
    apply_setup(state, state.setup)
    for product in saved.pits:
        _product(state, state.segments[product.code], product)
    plan_timers(state)
    return state


def _account(saved: schema.SavedAccount) -> Participant:
    setup = AccountSetup(role=saved.role, owners=saved.owners, member=saved.member)
    account = Participant(saved.name, setup)
    account.suspended = saved.suspended
    account.cancel_on_disconnect = saved.cancel_on_disconnect
    for code, each in saved.protections.items():
        protection = Protection(each.window_seconds, each.max_quantity, each.max_delta)
        protection.tripped = each.tripped
        for moment, quantity, delta in each.fills:
            protection.count(moment, quantity, delta)
        account.protections[code] = protection
    account.suspension_changes = saved.suspension_changes
    account.ids.add_json(bytes(saved.ids))
    account.requests.add_json(bytes(saved.requests))
    account.new_markets = saved.new_markets
    return account


def _idempotency(table: IdempotencyTable, saved: schema.SavedIdempotency) -> None:
    table.fingerprints = schema.unpack(saved.fingerprints, "I")
    table.firsts = schema.unpack(saved.firsts, "Q")
    table.counts = array("I", saved.counts)
    table.day_starts = saved.day_starts
    table.oldest = saved.oldest
    table.next_row = saved.oldest + len(table.firsts)


def _product(state: EngineState, segment: MarketSegment, saved: schema.SavedProduct) -> None:
    product = segment.product
    product.halted = saved.halted
    product.paused = saved.halted or state.stopped
    product.halt_changes = saved.halt_changes
    if saved.expiry_delayed_until is not None:
        product.expiry_delayed_until = in_chicago(saved.expiry_delayed_until)
    product.session = saved.session
    product.window = saved.window
    product.cleared_through = saved.cleared_through
    product.closures = set(saved.closures)
    product.unopened = set(saved.unopened)
    product.exemptions = saved.exemptions
    product.risk_factors = saved.risk_factors
    segment.trades = {each.trade: Trade(*astuple(each)) for each in saved.trades}
    for underlying in saved.underlyings:
        read_future(state, segment, underlying)
    for series in saved.series:
        _series(state, segment, series)
    for strategy in saved.strategies:
        _market(state, make_strategy(state, parse_strategy(strategy.symbol), {}), strategy)
    segment.strategy_trades = {each.trades[0]: each for each in saved.strategy_trades}
    segment.queue = {each.number: _rfq(state, each) for each in saved.queue}
    for r in saved.reports:
        terms, reported_at = VoiceTerms(*r.deal), r.reported_at or r.traded_at
        report = VoiceReport(r.seq, r.account, r.id, r.side, r.traded_at, terms, reported_at)
        segment.voice_reports.setdefault(report.terms, []).append(report)
    for future in segment.ledger.futures.values():
        for exposure in future.exposures.values():
            exposure.breach = exposure.side_over_limit()


def _series(state: EngineState, segment: MarketSegment, saved: schema.SavedSeries) -> None:
    terms = parse_series(saved.symbol)
    series = Series(terms, segment.product.underlying(terms.future, state.now), saved.standard)
    series.factor = risk_factor(state, series)
    series.first_opened = saved.first_opened
    series.awaiting_settlement = saved.awaiting_settlement
    series.delayed = saved.delayed
    market = SeriesMarket(series, segment.ledger)
    for each in saved.holdings:
        read_position(market.positions.of(state.accounts[each.account]), each)
    _market(state, market, saved)


def _market(state: EngineState, market: Market, saved: schema.SavedMarket) -> None:
    state.keep(market)
    restore_phase(market, saved.phase)
    market.ends_at = None if saved.ends_at is None else in_chicago(saved.ends_at)
    market.time_left = saved.time_left
    market.interval_seq = saved.interval_seq
    market.opened_at = saved.opened_at
    market.was_opened_at = saved.was_opened_at
    market.last_price = saved.last_price
    market.last_cleared_price = saved.last_cleared_price
    market.volume = saved.volume
    orders = {each.number: _order(state, market, each) for each in saved.orders}
    for accepted in saved.rfqs:
        rfq = _rfq(state, accepted)
        rfq.orders = [orders[number] for number in accepted.orders]
        for order in rfq.orders:
            order.rfq = rfq
        market.rfqs.append(rfq)


def _order(state: EngineState, market: Market, saved: schema.SavedOrder) -> Order:
    working = market.working_orders(state.accounts[saved.account])
    price = lawful_price(market.instrument, saved.price, "price")
    order = Order(saved.number, saved.id, working, saved.sign, price, saved.quantity)
    order.remaining = saved.remaining
    order.quote = saved.quote
    order.post_only = saved.post_only
    working.add_order(order)
    order.book_side.add(order)
    if order.sign == BUY:
        working.top_bid = max(working.top_bid, order.key)
    else:
        working.top_ask = max(working.top_ask, order.key)
    return order


def _rfq(state: EngineState, saved: schema.SavedRfq) -> Rfq:
    account = state.accounts[saved.account]
    rfq = account.rfqs[saved.id] = Rfq(
        saved.number,
        account,
        saved.id,
        state.markets[saved.series],
        saved.quantity,
        saved.side,
        saved.price,
        saved.submitted_at,
        saved.before_open,
    )
    rfq.official = saved.official
    rfq.limit = None if saved.limit is None else PrivateLimit(*saved.limit)
    rfq.executed = saved.executed
    return rfq
