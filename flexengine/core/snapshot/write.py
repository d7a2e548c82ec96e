"""Writes the state as a snapshot. Equal states give equal bytes."""

import msgspec
from msgspec.structs import asdict, astuple

from flexengine.core.idempotency import IdempotencyTable
from flexengine.core.snapshot import schema
from flexengine.core.snapshot.clearing import is_known, write_future, write_position
from flexengine.core.trading.market import Market, Order, Participant, Rfq, SeriesMarket
from flexengine.core.trading.state import EngineState, MarketSegment


def write_snapshot(state: EngineState) -> bytes:
    whole = schema.SavedState(
        schema.FORMAT,
        msgspec.Raw(state.setup.model_dump_json()),
        state.now,
        state.stopped,
        state.seq,
        state.last_rfq,
        state.last_order,
        state.last_trade,
        [_account(state.accounts[name]) for name in sorted(state.accounts)],
        [_product(segment) for segment in state.segments.values()],
        _idempotency(state.idempotency),
    )
    return msgspec.json.encode(whole)


def _account(account: Participant) -> schema.SavedAccount:
    protections = {
        code: schema.SavedProtection(
            each.window_seconds, each.max_quantity, each.max_delta, each.tripped, list(each.fills)
        )
        for code, each in account.protections.items()
    }
    return schema.SavedAccount(
        account.name,
        account.role,
        account.setup.owners,
        account.setup.member,
        account.suspended,
        account.cancel_on_disconnect,
        protections,
        msgspec.Raw(account.ids.to_json()),
        msgspec.Raw(account.requests.to_json()),
        account.new_markets,
        account.suspension_changes,
    )


def _idempotency(table: IdempotencyTable) -> schema.SavedIdempotency:
    table.compute_fingerprints()
    return schema.SavedIdempotency(
        table.oldest,
        table.day_starts,
        schema.pack(table.fingerprints),
        schema.pack(table.firsts),
        table.counts.tolist(),
    )


def _product(segment: MarketSegment) -> schema.SavedProduct:
    product = segment.product
    futures = [segment.ledger.future(each) for each in product.all_underlyings()]
    reports = [
        schema.SavedVoiceReport(r.seq, r.account, r.id, r.side, r.traded_at, r.terms, r.reported_at)
        for r in segment.all_voice_reports()
    ]
    return schema.SavedProduct(
        product.code,
        product.halted,
        product.session,
        product.window,
        product.cleared_through,
        sorted(product.closures),
        sorted(product.unopened),
        product.exemptions,
        product.risk_factors,
        [write_future(each) for each in futures if is_known(each)],
        [_series(market) for market in segment.all_series()],
        [_rfq(rfq) for rfq in segment.queue.values()],
        reports,
        [schema.SavedTrade(*astuple(trade)) for trade in segment.trades.values()],
        [_market(market) for market in segment.all_strategies()],
        list(segment.strategy_trades.values()),
        product.halt_changes,
        product.expiry_delayed_until,
    )


def _series(market: SeriesMarket) -> schema.SavedSeries:
    series = market.series
    positions = [write_position(each) for each in market.positions.by_name() if not each.is_empty()]
    return schema.SavedSeries(
        **asdict(_market(market)),
        standard=series.standard,
        first_opened=series.first_opened,
        awaiting_settlement=series.awaiting_settlement,
        holdings=positions,
        delayed=series.delayed,
    )


def _market(market: Market) -> schema.SavedMarket:
    return schema.SavedMarket(
        market.symbol,
        market.phase,
        market.ends_at,
        market.time_left,
        market.interval_seq,
        market.opened_at,
        market.last_price,
        market.last_cleared_price,
        market.volume,
        [_order(order) for order in market.orders()],
        [_rfq(rfq) for rfq in market.rfqs],
        market.was_opened_at,
    )


def _order(order: Order) -> schema.SavedOrder:
    return schema.SavedOrder(
        order.number,
        order.working.account.name,
        order.id,
        order.sign,
        order.price.value,
        order.quantity,
        order.remaining,
        order.quote,
        order.post_only,
    )


def _rfq(rfq: Rfq) -> schema.SavedRfq:
    return schema.SavedRfq(
        rfq.number,
        rfq.account.name,
        rfq.id,
        rfq.market.symbol,
        rfq.quantity,
        rfq.side,
        rfq.price,
        rfq.submitted_at,
        rfq.before_open,
        rfq.official,
        [order.number for order in rfq.orders],
        rfq.limit,
        rfq.executed,
    )
