"""Works out volatilities and bands in small slices, ahead of the orders that will need them.

It only fills caches, so whether and when it runs changes no event.
"""

from flexengine.core.event_log import EventLog
from flexengine.core.instruments.product_state import ProductState
from flexengine.core.valuation.bands import prepare_bands
from flexengine.core.valuation.volatility import prepare_volatilities


def prepare_values(log: EventLog, products: list[ProductState], most: int) -> bool:
    """Does up to `most` of them, and says whether none is left."""
    for product in products:
        for underlying in product.underlyings.values():
            most -= prepare_volatilities(log, underlying, most)
            if log.safeguards and most > 0 and product.session != "closed":
                most -= prepare_bands(log, underlying, most)
            if most <= 0:
                return False
    return True
