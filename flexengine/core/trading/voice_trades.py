"""Rule 38: trades agreed by voice, and reported afterwards."""

from datetime import datetime

from flexengine.core.book.order_book import BUY, SELL, sign_of
from flexengine.core.commands import CancelReport, RecordTrade, ReportTrade
from flexengine.core.events import Flag, ReportAccepted, ReportCancelled, ReportFlagged
from flexengine.core.instruments.ticks import lawful_price
from flexengine.core.refusal import Refusal
from flexengine.core.risk.position_limits import check_limit
from flexengine.core.risk.safeguards import check_band, is_off_market
from flexengine.core.risk.ten_lot_minimum import check_minimum_between
from flexengine.core.trading import voice_timing as timing
from flexengine.core.trading.access import check_not_suspended, find_trader
from flexengine.core.trading.execution import Match, execute
from flexengine.core.trading.lookup import check_new_markets, find_market
from flexengine.core.trading.market import (
    CLOSED,
    Market,
    Participant,
    WorkingOrders,
    first_at,
)
from flexengine.core.trading.state import EngineState, MarketSegment, VoiceReport, VoiceTerms
from flexengine.inputs.problems import shorten


def report_trade(state: EngineState, account: Participant, command: ReportTrade) -> None:
    check_not_suspended(account)
    other = find_trader(state, command.counterparty, "counterparty")
    buyer, seller = (account, other) if command.side == "buy" else (other, account)
    terms = VoiceTerms(command.series, buyer.name, seller.name, command.quantity, command.price)
    traded_at = command.traded_at or state.now
    market = find_market(state, terms.series)
    segment = state.segment_of(market)
    same = segment.voice_reports.get(terms, [])
    agreed = same[0] if same and same[0].side != command.side else None
    agreed_at = timing.time_agreed(state, traded_at, agreed)
    _check_trade(state, market, terms, command, agreed_at)
    # The waiting report has passed this check, though a halt may have begun in the same instant.
    if agreed is None or agreed_at < agreed.traded_at:
        timing.check_was_not_halted(state, market, agreed_at)
    timing.check_was_not_suspended(state, account, agreed_at)
    if agreed is None:
        _check_report_count(state, segment, account)
    else:
        _check_both_parties(state, market.working_orders(account), other, command, agreed_at)
    check_new_markets(state, account, [market])

    state.keep(market, account)
    report = VoiceReport(
        state.next_seq(), account.name, command.id, command.side, traded_at, terms, state.now
    )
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
    _flag_if_doubtful(state, market, report, agreed_at)
    if agreed is None:
        segment.voice_reports.setdefault(terms, []).append(report)
        if market.phase == CLOSED:
            timing.plan_lapse(state, market, report)
    else:
        was_late = timing.is_late(state, agreed.traded_at, agreed.reported_at)
        if (
            agreed_at < agreed.traded_at
            and not was_late
            and timing.is_late(state, agreed_at, agreed.reported_at)
        ):
            _flag(state, agreed, "late")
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
    market = find_market(state, terms.series)
    _check_trade(state, market, terms, command, traded_at)
    timing.check_was_not_halted(state, market, traded_at)
    timing.check_was_not_suspended(state, buyer, traded_at)
    timing.check_was_not_suspended(state, seller, traded_at)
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
    record = VoiceReport(0, official.name, command.id, "buy", traded_at, terms, state.now)
    _flag_if_doubtful(state, market, record, traded_at)
    _trade(state, market, terms, None, None)


def cancel_report(state: EngineState, account: Participant, command: CancelReport) -> None:
    for segment in state.segments.values():
        for report in segment.all_voice_reports():
            if report.account == account.name and report.id == command.id:
                _remove(segment, report)
                terms = report.terms
                state.emit(
                    ReportCancelled(
                        state.next_seq(),
                        state.now,
                        account.name,
                        report.id,
                        terms.series,
                        report.side,
                        terms.seller if report.side == "buy" else terms.buyer,
                        terms.quantity,
                        terms.price,
                    )
                )
                return
    message = (
        f"the account has no unmatched report '{shorten(command.id)}'; "
        "once a report is matched, only an official can bust its trade"
    )
    raise Refusal("unknown_report", message, field="id")


def _check_trade(
    state: EngineState,
    market: Market,
    terms: VoiceTerms,
    command: ReportTrade | RecordTrade,
    agreed_at: datetime,
) -> None:
    """The checks that do not depend on anyone's position."""
    timing.check_takes_reports(state, market, agreed_at)
    if terms.buyer == terms.seller:
        raise Refusal("self_match", "the buyer and the seller must be different accounts")
    price = lawful_price(market.instrument, terms.price, "price")
    timing.check_not_in_future(state, command.traded_at or state.now)
    timing.check_was_open(state, market, agreed_at)
    for sign in (BUY, SELL):
        check_band(state, market.instrument, sign, price, terms.quantity, command.confirm, "price")


def _check_report_count(state: EngineState, segment: MarketSegment, account: Participant) -> None:
    most = state.setup.max_live_reports or state.setup.max_live_rfqs
    waiting = sum(
        len(same) for same in segment.voice_reports.values() if same[0].account == account.name
    )
    if waiting >= most:
        raise Refusal("too_many_reports", f"an account may have {most:,} unmatched reports")


def _check_both_parties(
    state: EngineState,
    own: WorkingOrders,
    counterparty: Participant,
    command: ReportTrade,
    agreed_at: datetime,
) -> None:
    """These wait for agreement, and hide the other's reason, so no report probes a position."""
    sign, other = sign_of(command.side), own.market.working_orders(counterparty)
    buyer, seller = (own, other) if sign == BUY else (other, own)
    check_minimum_between(buyer, seller, command.quantity)
    check_limit(own, sign, command.quantity)
    try:
        timing.check_was_not_suspended(state, counterparty, agreed_at)
        check_limit(other, -sign, command.quantity)
    except Refusal:
        message = "the reports agree, but the counterparty cannot take this trade now"
        raise Refusal("counterparty_refused", message, field="counterparty") from None


def _flag_if_doubtful(
    state: EngineState, market: Market, report: VoiceReport, agreed_at: datetime
) -> None:
    if timing.is_late(state, agreed_at, state.now):
        _flag(state, report, "late")
    price, bid, ask = report.terms.price, market.book.bids.best, market.book.asks.best
    below_bid = bid is not None and price < first_at(bid).price.value
    above_ask = ask is not None and price > first_at(ask).price.value
    instrument = market.instrument
    if (
        below_bid
        or above_ask
        or is_off_market(state, instrument, lawful_price(instrument, price, "price"))
    ):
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
    """Unmatched reports lapse when their account is stopped, or once no match can come."""
    for report in segment.all_voice_reports():
        market = state.markets.get(report.terms.series)
        if market is None or report.account == of_account or not _may_match(state, market, report):
            _remove(segment, report)
            _flag(state, report, "unmatched")


def plan_lapses(state: EngineState, segment: MarketSegment) -> None:
    """Sets a timer for each unmatched report that has outlived its market's close."""
    for report in segment.all_voice_reports():
        market = state.markets[report.terms.series]
        if market.phase == CLOSED:
            timing.plan_lapse(state, market, report)


def _may_match(state: EngineState, market: Market, report: VoiceReport) -> bool:
    return market.phase != CLOSED or timing.is_just_closed(state, market, report.traded_at)
