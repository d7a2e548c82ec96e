"""Rule 38: trades agreed by voice, and busts."""

from datetime import datetime, timedelta
from decimal import Decimal

from flexengine.core.commands import BustTrade, RecordTrade, ReportTrade
from flexengine.core.events import Flag, ReportAccepted, ReportFlagged, Trade, TradeBusted
from flexengine.core.refusal import Refusal
from flexengine.core.rules.access import check_not_suspended, find_trader
from flexengine.core.rules.fills import publish, transfer
from flexengine.core.rules.limits import check_limit
from flexengine.core.rules.minimum import below_minimum, meets_minimum
from flexengine.core.rules.orders import interval_running
from flexengine.core.rules.premiums import tick_for
from flexengine.core.rules.terms import check_takes_orders, find_series
from flexengine.core.state.accounts import Account, Holding
from flexengine.core.state.book import BUY, SELL, sign_of
from flexengine.core.state.floor import Floor
from flexengine.core.state.pit import Deal, Pit, Report
from flexengine.core.state.series import CLOSED, GATHERING, Series


def report_trade(floor: Floor, account: Account, command: ReportTrade) -> None:
    check_not_suspended(account)
    other = find_trader(floor, command.counterparty, "counterparty")
    buyer, seller = (account, other) if command.side == "buy" else (other, account)
    deal = Deal(command.series, buyer.name, seller.name, command.quantity, command.price)
    traded_at = command.traded_at or floor.now
    series = _checked_series(floor, deal, traded_at)
    same = series.pit.reports.get(deal, [])
    agreed = same[0] if same and same[0].side != command.side else None
    if agreed is None:
        _check_report_count(floor, series.pit, account)
    else:
        _check_both_parties(series.holding(account), series.holding(other), command)

    floor.keep(series)
    report = Report(floor.next_seq(), account.name, command.id, command.side, traded_at, deal)
    floor.emit(
        ReportAccepted(
            report.seq,
            floor.now,
            account.name,
            command.id,
            series.symbol,
            command.side,
            other.name,
            deal.quantity,
            deal.price,
            traded_at,
        )
    )
    _flag_if_doubtful(floor, series, report)
    if agreed is None:
        series.pit.reports.setdefault(deal, []).append(report)
    else:
        _withdraw(series.pit, agreed)
        ids = (report.id, agreed.id) if command.side == "buy" else (agreed.id, report.id)
        _trade(floor, series, deal, ids[0], ids[1])


def record_trade(floor: Floor, official: Account, command: RecordTrade) -> None:
    buyer = find_trader(floor, command.buyer, "buyer")
    seller = find_trader(floor, command.seller, "seller")
    check_not_suspended(buyer)
    check_not_suspended(seller)
    deal = Deal(command.series, buyer.name, seller.name, command.quantity, command.price)
    traded_at = command.traded_at or floor.now
    series = _checked_series(floor, deal, traded_at)
    _check_minimum(series.holding(buyer), series.holding(seller), BUY, deal.quantity)
    for party, sign in ((buyer, BUY), (seller, SELL)):
        try:
            check_limit(series.holding(party), sign, deal.quantity)
        except Refusal as refusal:
            field = "buyer" if sign == BUY else "seller"
            message = f"for the {field}, {refusal.message}"
            raise Refusal(refusal.reason, message, refusal.rule, field) from None

    floor.keep(series)
    _flag_if_doubtful(floor, series, Report(0, official.name, command.id, "buy", traded_at, deal))
    _trade(floor, series, deal, None, None)


def _checked_series(floor: Floor, deal: Deal, traded_at: datetime) -> Series:
    """The checks that do not depend on anyone's position."""
    series = find_series(floor, deal.series)
    check_takes_orders(floor, series)
    if series.phase == GATHERING:
        raise interval_running(series, "no trade can be reported yet")
    if deal.buyer == deal.seller:
        raise Refusal("self_match", "the buyer and the seller must be different accounts")
    tick_for(series.pit, deal.price, "price")
    if traded_at > floor.now:
        message = f"traded_at is in the future; it is now {floor.now:%Y-%m-%d %H:%M:%S}"
        raise Refusal("invalid_date", message, field="traded_at")
    opened_at = series.opened_at or series.pit.schedule.days.opens(floor.today)
    if traded_at < opened_at:
        message = f"{series.symbol} opened at {opened_at:%H:%M:%S} today; nothing traded earlier"
        product = series.pit.product
        rule = product.hours.rule if series.opened_at is None else product.rule("35")
        raise Refusal("series_not_open", message, rule, "traded_at")
    return series


def _check_report_count(floor: Floor, pit: Pit, account: Account) -> None:
    most = floor.setup.max_live_rfqs
    waiting = sum(len(same) for same in pit.reports.values() if same[0].account == account.name)
    if waiting >= most:
        raise Refusal("too_many_reports", f"an account may have {most:,} unmatched reports")


def _check_both_parties(own: Holding, other: Holding, command: ReportTrade) -> None:
    """These wait for agreement, and hide the other's reason, so no report probes a position."""
    sign = sign_of(command.side)
    _check_minimum(own, other, sign, command.quantity)
    check_limit(own, sign, command.quantity)
    try:
        check_limit(other, -sign, command.quantity)
    except Refusal:
        message = "the reports agree, but the counterparty cannot take this trade now"
        raise Refusal("counterparty_refused", message, field="counterparty") from None


def _check_minimum(one: Holding, other: Holding, sign: int, quantity: int) -> None:
    minimum = one.series.minimum
    if not (
        meets_minimum(quantity, sign, one.position, minimum)
        or meets_minimum(quantity, -sign, other.position, minimum)
    ):
        raise below_minimum(one.series, "", "quantity")


def _flag_if_doubtful(floor: Floor, series: Series, report: Report) -> None:
    if floor.now - report.traded_at > timedelta(seconds=floor.setup.late_report_seconds):
        _flag(floor, report, "late")
    price, bid, ask = report.deal.price, series.book.bids.best, series.book.asks.best
    if (bid is not None and price < bid.tick.price) or (ask is not None and price > ask.tick.price):
        _flag(floor, report, "off_market")


def _flag(floor: Floor, report: Report, flag: Flag) -> None:
    deal = report.deal
    floor.emit(
        ReportFlagged(
            floor.next_seq(),
            floor.now,
            report.account,
            report.id,
            deal.series,
            deal.quantity,
            deal.price,
            flag,
        )
    )


def _trade(
    floor: Floor, series: Series, deal: Deal, buy_id: str | None, sell_id: str | None
) -> None:
    tick = tick_for(series.pit, deal.price, "price")
    buyer = series.holding(floor.accounts[deal.buyer])
    floor.last_trade += 1
    trade = Trade(
        floor.next_seq(),
        floor.now,
        floor.last_trade,
        series.symbol,
        tick.price,
        deal.quantity,
        tick.dollars * deal.quantity,
        "report",
        buyer=deal.buyer,
        seller=deal.seller,
        buy_id=buy_id,
        sell_id=sell_id,
    )
    publish(floor, buyer, trade, tick)
    series.volume += deal.quantity
    transfer(floor, buyer, series.holding(floor.accounts[deal.seller]), deal.quantity)


def _withdraw(pit: Pit, report: Report) -> None:
    same = pit.reports[report.deal]
    same.remove(report)
    if not same:
        del pit.reports[report.deal]


def lapse_reports(floor: Floor, pit: Pit, of_account: str | None = None) -> None:
    """Unmatched reports lapse when their series closes or their account is stopped."""
    for report in pit.all_reports():
        series = pit.series.get(report.deal.series)
        if series is None or series.phase == CLOSED or report.account == of_account:
            _withdraw(pit, report)
            _flag(floor, report, "unmatched")


def bust_trade(floor: Floor, official: Account, command: BustTrade) -> None:
    number = command.trade
    pit = next((pit for pit in floor.pits.values() if number in pit.trades), None)
    if pit is None:
        message = (
            f"there is no trade {number} to bust; a trade can be, once, until its clearing run"
        )
        raise Refusal("unknown_trade", message, field="trade")
    trade = pit.trades[number]
    series = pit.series.get(trade.series)
    if series is None:
        raise Refusal("unknown_series", f"{trade.series} has been delisted", field="trade")

    del pit.trades[number]
    floor.emit(
        TradeBusted(
            floor.next_seq(),
            floor.now,
            number,
            trade.series,
            trade.price,
            trade.quantity,
            trade.premium,
            trade.time,
            trade.buyer,
            trade.seller,
            trade.buy_id,
            trade.sell_id,
            trade.buy_order,
            trade.sell_order,
            official.name,
            command.note,
        )
    )
    series.last_price = _last_price(series)
    series.volume -= trade.quantity
    assert trade.buyer is not None
    assert trade.seller is not None
    buyer, seller = floor.accounts[trade.buyer], floor.accounts[trade.seller]
    transfer(floor, series.holding(seller), series.holding(buyer), trade.quantity)


def _last_price(series: Series) -> Decimal | None:
    for trade in reversed(series.pit.trades.values()):
        if trade.series == series.symbol:
            return trade.price
    return series.last_cleared_price
