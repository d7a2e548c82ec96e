"""The terms that a standard (listed) option may have."""

from datetime import date

from flexengine.contracts.product import Kind
from flexengine.contracts.symbols import Future, Terms
from flexengine.core.instruments.product_state import ProductState
from flexengine.core.instruments.series import Series
from flexengine.core.refusal import Refusal


def standard_expiries(product: ProductState, future: Future, today: date) -> dict[date, Kind]:
    """The unexpired standard options that this future has, or may have on demand."""
    schedule = product.schedule
    found: dict[date, Kind] = {schedule.regular_expiry(future): "regular"}
    for contract in schedule.serials(future) + schedule.weeklies_listed(today):
        if contract.future == future:
            found[contract.last_day] = contract.kind
    return {day: found[day] for day in sorted(found) if product.last_day(day) >= today}


def check_standard_terms(product: ProductState, terms: Terms, expiries: dict[date, Kind]) -> None:
    spec = product.spec
    if terms.style != "A":
        message = "standard options are American: the symbol ends in A"
        raise Refusal("unknown_series", message, spec.exercise.rule, "series")
    if terms.expiry not in expiries:
        valid = ", ".join(f"{day} ({kind})" for day, kind in expiries.items()) or "no later day"
        message = f"standard options on {terms.future} expire on {valid}"
        raise Refusal("invalid_expiry", message, spec.options.rule, "series")
    step = spec.strikes.finest_step
    if terms.strike <= 0 or terms.strike % step:
        message = f"{product.code} standard strikes are positive multiples of {step}"
        raise Refusal("invalid_strike", message, spec.strikes.rule, "series")


def not_listed(series: Series) -> Refusal:
    month = series.underlying.months.get(series.terms.expiry)
    if month is not None and month.strikes:
        listed = f"American strikes run from {min(month.strikes)} to {max(month.strikes)}"
    else:
        expiries = ", ".join(map(str, sorted(series.underlying.months)))
        listed = f"options expire on {expiries}" if expiries else "it has no options listed"
    message = f"{series.symbol} is not listed; for {series.underlying.symbol}, {listed}"
    return Refusal("unknown_series", message, series.product.spec.strikes.rule, "series")
