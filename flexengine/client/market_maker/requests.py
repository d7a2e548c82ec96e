"""The sizes that RFQs are asking for, so that the reference market maker can respond in full."""

from datetime import datetime, timedelta

from flexengine.core import events
from flexengine.core.commands import Side
from flexengine.core.views import RfqView

# A response interval, and as long again for a requester who looks before deciding.
_RESPONSE_TIME = timedelta(minutes=10)


class Requests:
    """An RFQ counts until its series trades, it is cancelled, or it is old."""

    def __init__(self) -> None:
        # By series and RFQ number: its side, its quantity and when it was accepted.
        self._open: dict[str, dict[int, tuple[Side | None, int, datetime]]] = {}

    def add(self, rfq: events.RfqAccepted | RfqView, now: datetime) -> None:
        self._open.setdefault(rfq.series, {})[rfq.rfq] = (rfq.side, rfq.quantity, now)

    def follow(self, event: events.Event) -> None:
        match event:
            case events.RfqAccepted():
                self.add(event, event.time)
            case events.RfqCancelled():
                self._open.get(event.series, {}).pop(event.rfq, None)
            case events.Trade(strategy_trade=None) | events.StrategyTrade():
                self._open.pop(event.series, None)

    def drop_old(self, now: datetime) -> None:
        for series, rfqs in list(self._open.items()):
            if all(now > accepted + _RESPONSE_TIME for _, _, accepted in rfqs.values()):
                del self._open[series]

    def asked(self, series: str) -> dict[Side, int]:
        """By the maker's side. An RFQ with no side could take either."""
        rfqs = self._open.get(series, {}).values()
        return {
            "buy": sum(quantity for side, quantity, _ in rfqs if side != "buy"),
            "sell": sum(quantity for side, quantity, _ in rfqs if side != "sell"),
        }
