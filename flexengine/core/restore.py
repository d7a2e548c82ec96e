"""Reads a snapshot back into a state that carries on exactly as the first would have."""

from msgspec.structs import astuple

from flexengine.contracts.symbols import parse_future, parse_series
from flexengine.contracts.times import in_chicago
from flexengine.core import image
from flexengine.core.events import Trade
from flexengine.core.rules.configuration import furnish
from flexengine.core.rules.premiums import tick_for
from flexengine.core.rules.risk import risk_factor
from flexengine.core.rules.session import plan_timers
from flexengine.core.setup import AccountSetup, Setup
from flexengine.core.state.accounts import Account, Protection
from flexengine.core.state.book import BUY, Order
from flexengine.core.state.floor import Floor
from flexengine.core.state.pit import Deal, Pit, Report
from flexengine.core.state.receipts import Receipts
from flexengine.core.state.series import Rfq, Series
from flexengine.core.state.underlying import Mark, Reach


def restore(data: bytes) -> Floor:
    saved = image.decode_image(data)
    floor = Floor(Setup.model_validate_json(bytes(saved.setup)), in_chicago(saved.now))
    floor.stopped = saved.stopped
    floor.seq = saved.seq
    floor.last_rfq = saved.last_rfq
    floor.last_order = saved.last_order
    floor.last_trade = saved.last_trade
    floor.accounts = {each.name: _account(each) for each in saved.accounts}
    _receipts(floor.receipts, saved.receipts)
    furnish(floor, floor.setup)
    for pit in saved.pits:
        _pit(floor, floor.pits[pit.code], pit)
    plan_timers(floor)
    return floor


def _account(saved: image.AccountImage) -> Account:
    setup = AccountSetup(role=saved.role, owners=saved.owners, member=saved.member)
    account = Account(saved.name, setup)
    account.suspended = saved.suspended
    account.cancel_on_disconnect = saved.cancel_on_disconnect
    for code, each in saved.protections.items():
        protection = Protection(each.window_seconds, each.max_quantity, each.max_delta)
        protection.tripped = each.tripped
        for moment, quantity, delta in each.fills:
            protection.count(moment, quantity, delta)
        account.protections[code] = protection
    account.ids = saved.ids
    account.requests = saved.requests
    return account


def _receipts(receipts: Receipts, saved: image.ReceiptsImage) -> None:
    receipts.fingerprints = image.unpack(saved.fingerprints, "I")
    receipts.firsts = image.unpack(saved.firsts, "Q")
    receipts.counts = saved.counts
    receipts.day_starts = saved.day_starts
    receipts.oldest = saved.oldest
    receipts.next_row = saved.oldest + len(receipts.firsts)


def _pit(floor: Floor, pit: Pit, saved: image.PitImage) -> None:
    pit.halted = saved.halted
    pit.paused = saved.halted or floor.stopped
    pit.session = saved.session
    pit.window = saved.window
    pit.cleared_through = saved.cleared_through
    pit.closures = set(saved.closures)
    pit.unopened = set(saved.unopened)
    pit.exemptions = saved.exemptions
    pit.risk_factors = saved.risk_factors
    pit.trades = {each.trade: Trade(*astuple(each)) for each in saved.trades}
    for underlying in saved.underlyings:
        _underlying(floor, pit, underlying)
    for series in saved.series:
        _series(floor, pit, series)
    pit.queue = {each.number: _rfq(floor, each) for each in saved.queue}
    for r in saved.reports:
        report = Report(r.seq, r.account, r.id, r.side, r.traded_at, Deal(*r.deal))
        pit.reports.setdefault(report.deal, []).append(report)
    for known in pit.underlyings.values():
        for exposure in known.exposures.values():
            exposure.breach = exposure.side_over_limit()


def _underlying(floor: Floor, pit: Pit, saved: image.UnderlyingImage) -> None:
    underlying = pit.underlying(parse_future(saved.symbol), floor.now)
    underlying.settlements = saved.settlements
    underlying.final_price = saved.final_price
    underlying.last_price = saved.last_price
    underlying.fresh_settlements = set(saved.fresh_settlements)
    underlying.fresh_sales = saved.fresh_sales
    underlying.marks = [Mark(*mark) for mark in saved.marks]
    for expiry, each in saved.months.items():
        month = underlying.month(expiry)
        month.strikes = set(each.strikes)
        month.reaches = {index: Reach(*reach) for index, reach in each.reaches.items()}
    for name, position in saved.positions.items():
        underlying.move(floor.accounts[name], position)


def _series(floor: Floor, pit: Pit, saved: image.SeriesImage) -> None:
    terms = parse_series(saved.symbol)
    series = Series(terms, pit.underlying(terms.future, floor.now), saved.standard)
    floor.keep(series)
    series.factor = risk_factor(series, floor.today)
    series.phase = saved.phase
    series.ends_at = None if saved.ends_at is None else in_chicago(saved.ends_at)
    series.time_left = saved.time_left
    series.interval_seq = saved.interval_seq
    series.opened_at = saved.opened_at
    series.first_opened = saved.first_opened
    series.last_price = saved.last_price
    series.last_cleared_price = saved.last_cleared_price
    series.volume = saved.volume
    series.awaiting_settlement = saved.awaiting_settlement
    for each in saved.holdings:
        holding = series.holding(floor.accounts[each.account])
        holding.move(each.position)
        holding.notices = each.notices
        holding.abandoned = each.abandoned
    orders = {each.number: _order(floor, series, each) for each in saved.orders}
    for accepted in saved.rfqs:
        rfq = _rfq(floor, accepted)
        rfq.orders = [orders[number] for number in accepted.orders]
        for order in rfq.orders:
            order.rfq = rfq
        series.rfqs.append(rfq)


def _order(floor: Floor, series: Series, saved: image.OrderImage) -> Order:
    holding = series.holding(floor.accounts[saved.account])
    tick = tick_for(series.pit, saved.price, "price")
    order = Order(saved.number, saved.id, holding, saved.sign, tick, saved.quantity)
    order.remaining = saved.remaining
    order.quote = saved.quote
    order.post_only = saved.post_only
    holding.enrol(order)
    order.ladder.add(order)
    if order.sign == BUY:
        holding.top_bid = max(holding.top_bid, order.key)
    else:
        holding.top_ask = max(holding.top_ask, order.key)
    return order


def _rfq(floor: Floor, saved: image.RfqImage) -> Rfq:
    account = floor.accounts[saved.account]
    rfq = account.rfqs[saved.id] = Rfq(
        saved.number,
        account,
        saved.id,
        floor.series[saved.series],
        saved.quantity,
        saved.side,
        saved.price,
        saved.submitted_at,
        saved.before_open,
    )
    rfq.official = saved.official
    return rfq
