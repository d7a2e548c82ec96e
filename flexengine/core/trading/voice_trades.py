"""Rule 38: trades agreed by voice, and reported afterwards."""

from datetime import datetime, timedelta

from flexengine.core.book.order_book import BUY, SELL, sign_of
from flexengine.core.commands import RecordTrade, ReportTrade
from flexengine.core.events import Flag, ReportAccepted, ReportFlagged
from flexengine.core.instruments.ticks import lawful_price
from flexengine.core.refusal import Refusal
from flexengine.core.risk.position_limits import check_limit
from flexengine.core.risk.ten_lot_minimum import check_minimum_between
from flexengine.core.trading.access import check_not_suspended, find_trader
from flexengine.core.trading.execution import Match, execute
from flexengine.core.trading.lookup import check_new_markets, check_takes_orders, find_market
from flexengine.core.trading.market import (
    CLOSED,
    INTERVAL,
    Market,
    Participant,
    WorkingOrders,
    first_at,
)
from flexengine.core.trading.orders import interval_running
from flexengine.core.trading.state import EngineState, MarketSegment, VoiceReport, VoiceTerms


def report_trade(state: EngineState, account: Participant, command: ReportTrade) -> None:
    check_not_suspended(account)
    other = find_trader(state, command.counterparty, "counterparty")
    buyer, seller = (account, other) if command.side == "buy" else (other, account)
    terms = VoiceTerms(command.series, buyer.name, seller.name, command.quantity, command.price)
    traded_at = command.traded_at or state.now
    market = _checked_market(state, terms, traded_at)
    segment = state.segment_of(market)
    same = segment.voice_reports.get(terms, [])
    agreed = same[0] if same and same[0].side != command.side else None
    if agreed is None:
        _check_report_count(state, segment, account)
    else:
        _check_both_parties(market.working_orders(account), market.working_orders(other), command)
    check_new_markets(state, account, [market])

    state.keep(market, account)
    report = VoiceReport(state.next_seq(), account.name, command.id, command.side, traded_at, terms)
    state.emit(
        ReportAccepted(
            report.seq,
            state.now,
            account.name,
            command.id,
            market.symbol,
            command.side,
            other.name,
            terms.quantity,
            terms.price,
            traded_at,
        )
    )
    _flag_if_doubtful(state, market, report)
    if agreed is None:
        segment.voice_reports.setdefault(terms, []).append(report)
    else:
        _remove(segment, agreed)
        ids = (report.id, agreed.id) if command.side == "buy" else (agreed.id, report.id)
        _trade(state, market, terms, ids[0], ids[1])


def record_trade(state: EngineState, official: Participant, command: RecordTrade) -> None:
    buyer = find_trader(state, command.buyer, "buyer")
    seller = find_trader(state, command.seller, "seller")
    check_not_suspended(buyer)
    check_not_suspended(seller)
    terms = VoiceTerms(command.series, buyer.name, seller.name, command.quantity, command.price)
    traded_at = command.traded_at or state.now
    market = _checked_market(state, terms, traded_at)
    check_minimum_between(
        market.working_orders(buyer), market.working_orders(seller), terms.quantity
    )
    for party, sign in ((buyer, BUY), (seller, SELL)):
        try:
            check_limit(market.working_orders(party), sign, terms.quantity)
        except Refusal as refusal:
            field = "buyer" if sign == BUY else "seller"
            message = f"for the {field}, {refusal.message}"
            raise Refusal(refusal.reason, message, refusal.rule, field) from None

    state.keep(market)
    _flag_if_doubtful(
        state, market, VoiceReport(0, official.name, command.id, "buy", traded_at, terms)
    )
    _trade(state, market, terms, None, None)


def _checked_market(state: EngineState, terms: VoiceTerms, traded_at: datetime) -> Market:
    """The checks that do not depend on anyone's position."""
    market = find_market(state, terms.series)
    check_takes_orders(state, market)
    if market.phase == INTERVAL:
        raise interval_running(market, "no trade can be reported yet")
    if terms.buyer == terms.seller:
        raise Refusal("self_match", "the buyer and the seller must be different accounts")
    lawful_price(market.instrument, terms.price, "price")
    if traded_at > state.now:
        message = f"traded_at is in the future; it is now {state.now:%Y-%m-%d %H:%M:%S}"
        raise Refusal("invalid_date", message, field="traded_at")
    opened_at = market.opened_at or market.product.schedule.days.opens(state.today)
    if traded_at < opened_at:
        message = f"{market.symbol} opened at {opened_at:%H:%M:%S} today; nothing traded earlier"
        spec = market.product.spec
        rule = spec.hours.rule if market.opened_at is None else spec.rule("35")
        raise Refusal("series_not_open", message, rule, "traded_at")
    return market


def _check_report_count(state: EngineState, segment: MarketSegment, account: Participant) -> None:
    most = state.setup.max_live_rfqs
    waiting = sum(
        len(same) for same in segment.voice_reports.values() if same[0].account == account.name
    )
    if waiting >= most:
        raise Refusal("too_many_reports", f"an account may have {most:,} unmatched reports")


def _check_both_parties(own: WorkingOrders, other: WorkingOrders, command: ReportTrade) -> None:
    """These wait for agreement, and hide the other's reason, so no report probes a position."""
    sign = sign_of(command.side)
    buyer, seller = (own, other) if sign == BUY else (other, own)
    check_minimum_between(buyer, seller, command.quantity)
    check_limit(own, sign, command.quantity)
    try:
        check_limit(other, -sign, command.quantity)
    except Refusal:
        message = "the reports agree, but the counterparty cannot take this trade now"
        raise Refusal("counterparty_refused", message, field="counterparty") from None


def _flag_if_doubtful(state: EngineState, market: Market, report: VoiceReport) -> None:
    if state.now - report.traded_at > timedelta(seconds=state.setup.late_report_seconds):
        _flag(state, report, "late")
    price, bid, ask = report.terms.price, market.book.bids.best, market.book.asks.best
    below_bid = bid is not None and price < first_at(bid).price.value
    if below_bid or (ask is not None and price > first_at(ask).price.value):
        _flag(state, report, "off_market")


def _flag(state: EngineState, report: VoiceReport, flag: Flag) -> None:
    terms = report.terms
    state.emit(
        ReportFlagged(
            state.next_seq(),
            state.now,
            report.account,
            report.id,
            terms.series,
            terms.quantity,
            terms.price,
            flag,
        )
    )


def _trade(
    state: EngineState, market: Market, terms: VoiceTerms, buy_id: str | None, sell_id: str | None
) -> None:
    buyer = market.working_orders(state.accounts[terms.buyer])
    seller = market.working_orders(state.accounts[terms.seller])
    price = lawful_price(market.instrument, terms.price, "price")
    match = Match(buyer, seller, price, terms.quantity, "report")
    match.buy_id, match.sell_id = buy_id, sell_id
    execute(state, match)


def _remove(segment: MarketSegment, report: VoiceReport) -> None:
    same = segment.voice_reports[report.terms]
    same.remove(report)
    if not same:
        del segment.voice_reports[report.terms]


def lapse_reports(
    state: EngineState, segment: MarketSegment, of_account: str | None = None
) -> None:
    """Unmatched reports lapse when their series closes or their account is stopped."""
    for report in segment.all_voice_reports():
        market = state.markets.get(report.terms.series)
        if market is None or market.phase == CLOSED or report.account == of_account:
            _remove(segment, report)
            _flag(state, report, "unmatched")
