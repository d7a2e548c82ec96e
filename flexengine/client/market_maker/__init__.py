"""The reference market maker. It quotes both sides of every series and strategy that takes orders.

`values` says what each is worth, `quotes` turns that into prices and sizes, and `quoter` decides
when to send them.
"""

from collections.abc import Callable
from dataclasses import dataclass

from flexengine.client.client import Client
from flexengine.client.market_maker.quoter import Quoter
from flexengine.client.market_maker.settings import MakerSettings
from flexengine.client.valuation import fair_value
from flexengine.core.events import Event

__all__ = ["MarketMaker", "fair_value"]


@dataclass(frozen=True, kw_only=True)
class MarketMaker(MakerSettings):
    """`await MarketMaker().run(client)`. It quotes strategies too if the client sees them."""

    async def run(
        self, client: Client, *, on_event: Callable[[Event], object] | None = None
    ) -> None:
        """Quotes until the client is closed. It reads the client's events, and passes them on."""
        quoter = Quoter(self, client)
        await quoter.start()
        async for update in client.updates():
            await quoter.react(update)
            if on_event:
                for event in update.events:
                    on_event(event)
