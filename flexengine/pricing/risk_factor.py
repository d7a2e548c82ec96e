"""The estimate of a risk factor (rule 01.F), for a series that has none from the Clearing House.

It works in decimals, unlike the other models, since journals hold refusals that it decided.
"""

from decimal import Decimal, localcontext

from flexengine.contracts.prices import EXACT
from flexengine.contracts.symbols import Terms
from flexengine.pricing.models import DAYS_A_YEAR

_ROOT_TWO_PI = Decimal("2.5066282746310005")
# Beyond this many standard deviations, a delta rounds to 0 or 1.
_TAIL = 5


def black_delta(terms: Terms, future: Decimal, volatility: Decimal, days: int) -> Decimal:
    """The Black-76 delta to four places, undiscounted and unsigned."""
    with localcontext(EXACT, prec=18):
        spread = volatility * (Decimal(days) / DAYS_A_YEAR).sqrt()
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
