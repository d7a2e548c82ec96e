"""The checks on prices from the Clearing House, including the safeguards on them."""

from bisect import bisect_left
from datetime import date
from decimal import Decimal

from flexengine.contracts.product import Kind
from flexengine.contracts.symbols import Future, Terms, parse_series
from flexengine.core.commands import ImportSettlements, OptionRow, SettlementRow
from flexengine.core.instruments.product_state import Underlying
from flexengine.core.instruments.standard_terms import check_standard_terms, standard_expiries
from flexengine.core.refusal import Refusal
from flexengine.core.risk.safeguards import check_move, needs_confirmation
from flexengine.core.trading.lookup import find_future
from flexengine.core.trading.state import EngineState


class SettlementHistory:
    """A future's settlements as they would be once a command's own rows were taken."""

    def __init__(self, underlying: Underlying, rows: dict[date, Decimal]) -> None:
        self.underlying = underlying
        self.prices = underlying.settlements | rows
        self._days = sorted(self.prices)

    def day_before(self, day: date) -> date | None:
        place = bisect_left(self._days, day)
        return self._days[place - 1] if place else None


def check_import(state: EngineState, command: ImportSettlements) -> list[tuple[OptionRow, Terms]]:
    """Returns the option rows with their terms. A refusal's field names the row."""
    where = ""
    options = []
    rows: dict[str, dict[date, Decimal]] = {}
    for row in command.settlements:
        rows.setdefault(row.future, {})[row.date] = row.price
    histories: dict[str, SettlementHistory] = {}
    expiries: dict[Future, dict[date, Kind]] = {}

    def history_of(symbol: str) -> SettlementHistory:
        if symbol not in histories:
            histories[symbol] = SettlementHistory(find_future(state, symbol), rows.get(symbol, {}))
        return histories[symbol]

    try:
        for index, row in enumerate(command.settlements):
            where = f"settlements.{index}"
            check_settlement(state, history_of(row.future), row, command.confirm)
        for index, option in enumerate(command.options):
            where = f"options.{index}"
            check_not_future_day(state, option.date)
            terms = parse_series(option.series)
            history = history_of(str(terms.future))
            product = history.underlying.product
            if product.last_day(terms.expiry) >= state.today:
                if terms.future not in expiries:
                    expiries[terms.future] = standard_expiries(product, terms.future, state.today)
                check_standard_terms(product, terms, expiries[terms.future])
            if option.price is not None:
                check_option_price(
                    state, history, terms, option.date, option.price, command.confirm
                )
            options.append((option, terms))
    except Refusal as refusal:
        field = f"{where}.{refusal.field}"
        raise Refusal(refusal.reason, refusal.message, refusal.rule, field) from None
    return options


def check_settlement(
    state: EngineState, history: SettlementHistory, row: SettlementRow, confirm: bool
) -> None:
    underlying = history.underlying
    check_not_future_day(state, row.date)
    given = [("price", row.price), ("high", row.high), ("low", row.low)]
    prices = {field: price for field, price in given if price is not None}
    for field, price in prices.items():
        _check_plausible(underlying, price, field)
    if not state.safeguards or confirm:
        return
    _check_settlement_day(state, underlying, row.date)
    last_day = underlying.product.schedule.last_day(underlying.future)
    if row.final and row.date < last_day:
        doubt = f"{underlying.symbol} trades until {last_day}, so {row.date} has no final price"
        raise needs_confirmation(doubt, "final")
    previous = history.day_before(row.date)
    if previous is not None:
        for field, price in prices.items():
            check_move(underlying, price, previous, history.prices[previous], field)


def check_futures_price(
    state: EngineState, underlying: Underlying, price: Decimal, confirm: bool
) -> None:
    _check_plausible(underlying, price, "price")
    if state.safeguards and not confirm and underlying.settlements:
        previous = max(underlying.settlements)
        check_move(underlying, price, previous, underlying.settlements[previous], "price")


def check_option_price(
    state: EngineState,
    history: SettlementHistory,
    terms: Terms,
    day: date,
    price: Decimal,
    confirm: bool,
) -> None:
    underlying = history.underlying
    if price < 0:
        raise Refusal("invalid_price", "an option cannot settle below zero", field="price")
    if terms.strike <= 0:
        raise Refusal("invalid_strike", "a strike is above zero", field="series")
    if not state.safeguards:
        return
    is_call = terms.right == "C"
    most = history.prices.get(day, underlying.last_price) if is_call else terms.strike
    if most is not None and price > most:
        bound = "its future's price" if is_call else "its strike"
        message = f"{terms} cannot be worth {price:f}, which is above {bound} of {most:f}"
        raise Refusal("invalid_price", message, field="price")
    if not confirm:
        _check_settlement_day(state, underlying, day)


def check_not_future_day(state: EngineState, day: date) -> None:
    if day > state.today:
        message = f"{day} is in the future; today is {state.today}"
        raise Refusal("invalid_date", message, field="date")


def _check_plausible(underlying: Underlying, price: Decimal, field: str) -> None:
    spec = underlying.product.spec
    lowest, highest = spec.futures.lowest_price, spec.futures.highest_price
    if not lowest <= price <= highest:
        raise Refusal(
            "invalid_price",
            f"{price:f} is not a plausible price for {underlying.symbol}: {spec.name} is "
            f"quoted in {spec.unit}, from {lowest} to {highest}",
            field=field,
        )


def _check_settlement_day(state: EngineState, underlying: Underlying, day: date) -> None:
    product = underlying.product
    if day not in product.schedule.days or day in product.unopened:
        raise needs_confirmation(f"{product.code} did not trade on {day}", "date")
    if day == state.today and product.trades_on(day):
        closes = product.schedule.future_closes(underlying.future, day)
        if state.now < closes:
            doubt = (
                f"{underlying.symbol} trades until {closes:%H:%M} today, so it has not settled; "
                f"the previous trading day was {product.schedule.days.add(day, -1)}"
            )
            raise needs_confirmation(doubt, "date")
