"""One account's place at the gateway."""

from collections.abc import Callable, Mapping
from typing import Any

from flexengine.core.queries import Queries
from flexengine.fix.outbound.market_data import Subscription
from flexengine.fix.outbound.order_cache import OrderCache
from flexengine.fix.session.state import Session
from flexengine.venue.publishing.audience import PUBLIC
from flexengine.venue.venue import Venue


class SessionContext:
    """A session, the account that it belongs to, what it may see and what it has subscribed to."""

    def __init__(
        self,
        account: str,
        session: Session,
        venue: Venue,
        order_cache: OrderCache,
        on_send: Callable[["SessionContext"], None],
    ) -> None:
        self.account = account
        self.session = session
        self.venue = venue
        self.order_cache = order_cache
        self.audience = PUBLIC
        self.reads_per_second = 0
        self.subscriptions: dict[str, Subscription] = {}
        # The `seq` of an event that the answer to a request has told of, and that needs no message.
        self.answered_seq = 0
        self._on_send = on_send

    @property
    def view(self) -> Queries:
        return self.venue.engine.view

    def send(
        self, name: str, body: Mapping[str, Any], header: dict[str, str] | None = None
    ) -> None:
        """Sends what was not asked for. If the peer is away, it waits in the journal."""
        self.session.send(name, body, header)
        self._on_send(self)
