from flexengine.api.best_prices import BestPriceHistory
from flexengine.api.context import ApiContext


class Gateway(ApiContext):
    @property
    def quotes(self) -> BestPriceHistory:
        return self.best_prices
