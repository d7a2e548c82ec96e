"""Made-up prices: the level of each product's futures, and option settlements with a skew."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from math import log, sqrt

from flexengine.contracts.product import Product
from flexengine.contracts.symbols import Right, Terms, parse_future
from flexengine.core.commands import OptionRow
from flexengine.core.views import ListingView
from flexengine.pricing.models import DAYS_A_YEAR, Option
from flexengine.pricing.rounding import nearest_tick

LEVELS = {"LE": 230, "HE": 85, "LBS": 550, "CSC": 170, "DY": 60}

# The volatility's rise, as a share of the product's, for each standard deviation down in strike
# and for each squared one either way. Producers buy puts, so low strikes are the dearest.
_SLOPE = 0.08
_CURVE = 0.03
_WIDEST_DEVIATIONS = 2.5


def option_settlements(
    product: Product, month: ListingView, day: date, futures_price: Decimal
) -> Iterator[OptionRow]:
    """The settlements of a listed month's out-of-the-money options."""
    future, years = float(futures_price), (month.expiry - day).days / DAYS_A_YEAR
    if years <= 0 or product.options.volatility is None:
        return
    at_the_money = float(product.options.volatility)
    for strike in month.strikes:
        deviations = log(float(strike) / future) / (at_the_money * sqrt(years))
        if abs(deviations) <= _WIDEST_DEVIATIONS:
            right: Right = "C" if deviations >= 0 else "P"
            volatility = at_the_money * (1 - _SLOPE * deviations + _CURVE * deviations**2)
            value = Option(right, "A", future, float(strike), years, 0).valuation(volatility).value
            if price := nearest_tick(value, product.premium.tick):
                terms = Terms(parse_future(month.future), month.expiry, strike, right, "A")
                yield OptionRow(series=str(terms), date=day, price=price)
