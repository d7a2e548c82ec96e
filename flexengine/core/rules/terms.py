"""Which series exist, which terms a flexible one may have (31.A to 31.I), and when it trades."""

from datetime import date

from flexengine.contracts.symbols import Future, parse_future, parse_series
from flexengine.core.refusal import Refusal
from flexengine.core.rules.risk import risk_factor
from flexengine.core.state.floor import Floor
from flexengine.core.state.pit import Pit
from flexengine.core.state.series import CLOSED, OPEN, Series
from flexengine.core.state.underlying import Underlying


def find_pit(floor: Floor, code: str, field: str = "product") -> Pit:
    pit = floor.pits.get(code)
    if pit is None:
        message = f"there is no product {code} here; there are {', '.join(floor.pits)}"
        raise Refusal("unknown_underlying", message, field=field)
    return pit


def find_future(floor: Floor, symbol: str) -> Underlying:
    return _underlying(floor, parse_future(symbol), "future")


def _underlying(floor: Floor, future: Future, field: str) -> Underlying:
    pit = find_pit(floor, future.product, field)
    if not pit.schedule.has_future(future):
        months = " ".join(pit.product.futures.months)
        raise Refusal(
            "unknown_underlying",
            f"there is no future {future}; the months of {pit.code} are {months}",
            _flexible_rule(pit, "31.D"),
            field,
        )
    return pit.underlying(future, floor.now)


def find_series(floor: Floor, symbol: str) -> Series:
    """The series in use with these terms, or else one that is not kept yet."""
    series = floor.series.get(symbol)
    if series is None:
        terms = parse_series(symbol)
        underlying = _underlying(floor, terms.future, "series")
        standard = terms.style == "A" and underlying.lists(terms.expiry, terms.strike)
        series = Series(terms, underlying, standard)
        series.factor = risk_factor(series, floor.today)
        if standard and in_hours(floor, series):
            series.phase = OPEN
    return series


def check_flexible(series: Series, today: date) -> None:
    pit, terms = series.pit, series.terms
    product, flexible = pit.product, pit.product.flexible
    if not flexible.permitted:
        message = f"{product.name} has only standard options, which trade without an RFQ"
        raise Refusal("flex_not_permitted", message, field="series")
    trading = pit.schedule.futures_trading(today)
    if terms.future not in trading:
        message = f"{terms.future} is not trading; {', '.join(map(str, trading))} are"
        raise Refusal("unknown_underlying", message, product.rule("31.D"), "series")
    if not 0 < terms.strike <= flexible.highest_strike or terms.strike % flexible.strike_step:
        raise Refusal(
            "invalid_strike",
            f"{pit.code} flexible strikes are multiples of {flexible.strike_step} "
            f"from {flexible.strike_step} to {flexible.highest_strike}",
            product.rule("31.E"),
            "series",
        )
    _check_expiry(series, today)


def _check_expiry(series: Series, today: date) -> None:
    terms, schedule = series.terms, series.pit.schedule
    latest = schedule.regular_expiry(terms.future)
    if terms.expiry > latest:
        message = f"{terms.future} flexible options expire by {latest}"
    elif series.last_day() < today:
        message = f"{terms.expiry} is past; {terms.future} flexible options expire by {latest}"
    elif terms.expiry not in schedule.days:
        before, after = schedule.days.add(terms.expiry, -1), schedule.days.add(terms.expiry, 1)
        message = f"{terms.expiry} is not a business day; the nearest are {before} and {after}"
    else:
        return
    raise Refusal("invalid_expiry", message, series.pit.product.rule("31.I"), "series")


def is_new_on_last_day(series: Series, today: date) -> bool:
    """Rule 31.I."""
    opened_earlier = series.first_opened is not None and series.first_opened < today
    return series.last_day() == today and not opened_earlier


def in_hours(floor: Floor, series: Series) -> bool:
    today = floor.today
    return (
        series.pit.trades_on(today)
        and today <= series.last_day()
        and series.pit.schedule.days.opens(today) <= floor.now < series.closes(today)
    )


def check_trading_day(pit: Pit, today: date) -> None:
    if not pit.trades_on(today):
        following = pit.schedule.days.add(today, 1)
        while not pit.trades_on(following):
            following = pit.schedule.days.add(following, 1)
        message = f"{pit.code} is closed on {today}; it next opens on {following}"
        raise Refusal("market_closed", message, pit.product.hours.rule)


def check_not_halted(pit: Pit) -> None:
    if pit.paused:
        raise Refusal("halted", f"{pit.code} is halted; only cancels are taken until it resumes")


def check_takes_orders(floor: Floor, series: Series) -> None:
    if series.phase == CLOSED or series.pit.paused:
        _refuse_orders(floor, series)


def _refuse_orders(floor: Floor, series: Series) -> None:
    pit, today = series.pit, floor.today
    check_trading_day(pit, today)
    opens, closes = pit.schedule.days.opens(today), series.closes(today)
    if not opens <= floor.now < closes:
        message = f"{series.symbol} trades from {opens:%H:%M} to {closes:%H:%M} today"
        raise Refusal("market_closed", message, pit.product.hours.rule)
    check_not_halted(pit)
    if series.standard or not pit.product.flexible.permitted:
        raise Refusal("unknown_series", _what_is_listed(series), pit.product.strikes.rule, "series")
    check_flexible(series, today)
    message = f"{series.symbol} is a flexible series, which opens each day only through an RFQ"
    raise Refusal("series_not_open", message, pit.product.rule("34"), "series")


def _what_is_listed(series: Series) -> str:
    month = series.underlying.months.get(series.terms.expiry)
    if month is not None and month.strikes:
        listed = f"American strikes run from {min(month.strikes)} to {max(month.strikes)}"
    else:
        expiries = ", ".join(map(str, sorted(series.underlying.months)))
        listed = f"options expire on {expiries}" if expiries else "it has no options listed"
    return f"{series.symbol} is not listed; for {series.underlying.symbol}, {listed}"


def _flexible_rule(pit: Pit, number: str) -> str | None:
    return pit.product.rule(number) if pit.product.flexible.permitted else None
