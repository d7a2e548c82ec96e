"""Writes the state as a snapshot. Equal states give equal bytes."""

import msgspec
from msgspec.structs import astuple

from flexengine.core import image
from flexengine.core.state.accounts import Account
from flexengine.core.state.book import Order
from flexengine.core.state.floor import Floor
from flexengine.core.state.pit import Pit
from flexengine.core.state.receipts import Receipts
from flexengine.core.state.series import Rfq, Series
from flexengine.core.state.underlying import Underlying


def capture(floor: Floor) -> bytes:
    whole = image.FloorImage(
        image.FORMAT,
        msgspec.Raw(floor.setup.model_dump_json()),
        floor.now,
        floor.stopped,
        floor.seq,
        floor.last_rfq,
        floor.last_order,
        floor.last_trade,
        [_account(floor.accounts[name]) for name in sorted(floor.accounts)],
        [_pit(pit) for pit in floor.pits.values()],
        _receipts(floor.receipts),
    )
    return msgspec.json.encode(whole)


def _account(account: Account) -> image.AccountImage:
    protections = {
        code: image.ProtectionImage(
            each.window_seconds, each.max_quantity, each.max_delta, each.tripped, list(each.fills)
        )
        for code, each in account.protections.items()
    }
    return image.AccountImage(
        account.name,
        account.role,
        account.setup.owners,
        account.setup.member,
        account.suspended,
        account.cancel_on_disconnect,
        protections,
        account.ids,
        account.requests,
    )


def _receipts(receipts: Receipts) -> image.ReceiptsImage:
    receipts.take_prints()
    return image.ReceiptsImage(
        receipts.oldest,
        receipts.day_starts,
        image.pack(receipts.fingerprints),
        image.pack(receipts.firsts),
        receipts.counts,
    )


def _pit(pit: Pit) -> image.PitImage:
    reports = [
        image.ReportImage(r.seq, r.account, r.id, r.side, r.traded_at, r.deal)
        for r in pit.all_reports()
    ]
    return image.PitImage(
        pit.code,
        pit.halted,
        pit.session,
        pit.window,
        pit.cleared_through,
        sorted(pit.closures),
        sorted(pit.unopened),
        pit.exemptions,
        pit.risk_factors,
        [_underlying(each) for each in pit.all_underlyings() if _is_known(each)],
        [_series(series) for series in pit.all_series()],
        [_rfq(rfq) for rfq in pit.queue.values()],
        reports,
        [image.TradeImage(*astuple(trade)) for trade in pit.trades.values()],
    )


def _is_known(underlying: Underlying) -> bool:
    """A future only looked at, by a query or a refused command, is no part of the state."""
    priced = underlying.last_price is not None
    return priced or bool(underlying.months or underlying.positions or underlying.marks)


def _underlying(underlying: Underlying) -> image.UnderlyingImage:
    months = {
        expiry: image.MonthImage(sorted(month.strikes), dict(month.reaches))
        for expiry, month in underlying.months.items()
    }
    return image.UnderlyingImage(
        underlying.symbol,
        underlying.settlements,
        underlying.final_price,
        underlying.last_price,
        sorted(underlying.fresh_settlements),
        underlying.fresh_sales,
        months,
        underlying.positions,
        list(underlying.marks),
    )


def _series(series: Series) -> image.SeriesImage:
    holdings = [
        image.HoldingImage(each.account.name, each.position, each.notices, each.abandoned)
        for each in series.holders()
        if not each.is_empty()
    ]
    return image.SeriesImage(
        series.symbol,
        series.standard,
        series.phase,
        series.ends_at,
        series.time_left,
        series.interval_seq,
        series.opened_at,
        series.first_opened,
        series.last_price,
        series.last_cleared_price,
        series.volume,
        series.awaiting_settlement,
        holdings,
        [_order(order) for order in series.book.orders()],
        [_rfq(rfq) for rfq in series.rfqs],
    )


def _order(order: Order) -> image.OrderImage:
    return image.OrderImage(
        order.number,
        order.holding.account.name,
        order.id,
        order.sign,
        order.tick.price,
        order.quantity,
        order.remaining,
        order.quote,
        order.post_only,
    )


def _rfq(rfq: Rfq) -> image.RfqImage:
    return image.RfqImage(
        rfq.number,
        rfq.account.name,
        rfq.id,
        rfq.series.symbol,
        rfq.quantity,
        rfq.side,
        rfq.price,
        rfq.submitted_at,
        rfq.before_open,
        rfq.official,
        [order.number for order in rfq.orders],
    )
