"""The name by which release 1.0.0 knew `ApiContext`."""

from flexengine.api.best_prices import BestPriceHistory
from flexengine.api.context import ApiContext


class Gateway(ApiContext):
    @property
    def quotes(self) -> BestPriceHistory:
        return self.best_prices
