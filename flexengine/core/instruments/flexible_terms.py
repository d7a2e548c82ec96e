"""Rules 31.A to 31.I: the terms that a flexible series may have."""

from datetime import date

from flexengine.contracts.prices import EXACT
from flexengine.core.instruments.series import Series
from flexengine.core.refusal import Refusal


def check_flexible(series: Series, today: date) -> None:
    product, terms = series.product, series.terms
    spec, flexible = product.spec, product.spec.flexible
    if not flexible.permitted:
        message = f"{spec.name} has only standard options, which trade without an RFQ"
        raise Refusal("flex_not_permitted", message, field="series")
    trading = product.schedule.futures_trading(today)
    if terms.future not in trading:
        message = f"{terms.future} is not trading; {', '.join(map(str, trading))} are"
        raise Refusal("unknown_underlying", message, spec.rule("31.D"), "series")
    in_range = 0 < terms.strike <= flexible.highest_strike
    if not in_range or EXACT.remainder(terms.strike, flexible.strike_step):
        raise Refusal(
            "invalid_strike",
            f"{product.code} flexible strikes are multiples of {flexible.strike_step} "
            f"from {flexible.strike_step} to {flexible.highest_strike}",
            spec.rule("31.E"),
            "series",
        )
    _check_expiry(series, today)


def _check_expiry(series: Series, today: date) -> None:
    terms, schedule = series.terms, series.product.schedule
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
    raise Refusal("invalid_expiry", message, series.product.spec.rule("31.I"), "series")


def check_not_new_on_last_day(series: Series, today: date) -> None:
    opened_earlier = series.first_opened is not None and series.first_opened < today
    if series.last_day() == today and not opened_earlier:
        message = "a new flexible series cannot open on its last day; choose a later expiry"
        rule = series.product.spec.rule("31.I")
        raise Refusal("new_series_on_last_day", message, rule, "series")
