"""Risk factors (rule 01.F): the latest supplied for an earlier day, or else an estimate."""

from datetime import date
from decimal import Context, Decimal, localcontext
from typing import Final

from flexengine.contracts.symbols import Terms
from flexengine.core.instruments.series import ONE_FUTURE, Series

_ROOT_TWO_PI: Final = Decimal("2.5066282746310005")
# Beyond this many standard deviations, a delta rounds to 0 or 1.
_TAIL: Final = 5


def risk_factor(series: Series, today: date) -> int:
    """In parts of one future."""
    return round(_risk_factor(series, today) * ONE_FUTURE)


def _risk_factor(series: Series, today: date) -> Decimal:
    supplied = series.product.risk_factors.get(series.symbol, {})
    earlier = [day for day in supplied if day < today]
    if earlier:
        return supplied[max(earlier)]
    settled = series.underlying.settled_before(today)
    volatility = series.product.spec.options.volatility
    if settled is None or volatility is None or series.terms.strike <= 0:
        return Decimal(1)
    days = max((series.last_day() - today).days, 0) + 1
    return black_delta(series.terms, series.underlying.settlements[settled], volatility, days)


def black_delta(terms: Terms, future: Decimal, volatility: Decimal, days: int) -> Decimal:
    """Black-76, undiscounted and unsigned. In decimals, so that every machine agrees."""
    with localcontext(Context(prec=18)):
        spread = volatility * (Decimal(days) / 365).sqrt()
        call = _normal((future / terms.strike).ln() / spread + spread / 2)
        return (call if terms.right == "C" else 1 - call).quantize(Decimal("0.0001"))


def _normal(x: Decimal) -> Decimal:
    """The normal distribution function, as 1/2 + density * (x + x^3/3 + x^5/15 + ...)."""
    if abs(x) > _TAIL:
        return Decimal(1 if x > 0 else 0)
    total, term, divisor = Decimal(0), x, 1
    while total + term != total:
        total += term
        divisor += 2
        term = term * x * x / divisor
    return Decimal("0.5") + total * (-x * x / 2).exp() / _ROOT_TWO_PI
