"""Each application message that the venue takes: what carries it out, and what refuses it."""

from collections.abc import Callable

from flexengine.fix.codec.decoding import Message
from flexengine.fix.codec.refusals import Refused
from flexengine.fix.inbound import orders, quotes, securities, voice_trades
from flexengine.fix.outbound import market_data
from flexengine.fix.outbound.context import SessionContext

_Handler = Callable[[SessionContext, Message], None]
_Refuser = Callable[[SessionContext, Message, Refused], None]

_REQUESTS: dict[str, tuple[_Handler, _Refuser]] = {
    "NewOrderSingle": (orders.place, orders.refuse_order),
    "OrderCancelRequest": (orders.cancel, orders.refuse_change),
    "OrderCancelReplaceRequest": (orders.replace, orders.refuse_change),
    "OrderStatusRequest": (orders.status, orders.refuse_status),
    "OrderMassStatusRequest": (orders.mass_status, orders.refuse_mass_status),
    "OrderMassCancelRequest": (orders.mass_cancel, orders.refuse_mass_cancel),
    "QuoteRequest": (quotes.request, quotes.refuse_request),
    "Quote": (quotes.place, quotes.refuse),
    "MassQuote": (quotes.place_in_mass, quotes.refuse_in_mass),
    "QuoteCancel": (quotes.cancel, quotes.refuse),
    "ProtectionRequest": (quotes.protect, quotes.refuse_protection),
    "TradeCaptureReport": (voice_trades.report, voice_trades.refuse),
    "SecurityDefinitionRequest": (securities.define, securities.refuse_definition),
    "SecurityStatusRequest": (securities.status, securities.refuse_status),
    "MarketDataRequest": (market_data.request, market_data.refuse),
}
# Nobody is obliged to quote, or to acknowledge a trade, so nothing follows from these.
_COURTESIES = ("QuoteRequestReject", "TradeCaptureReportAck")


class Application:
    """A request's own answer goes first, and then `report` sends those of its events."""

    def __init__(self, context: SessionContext, report: Callable[[], None]) -> None:
        self._desk = context
        self._report = report

    def handles(self, name: str) -> bool:
        return name in _REQUESTS or name in _COURTESIES

    def receive(self, message: Message) -> None:
        if message.name in _COURTESIES:
            return
        carry_out, refuse = _REQUESTS[message.name]
        self._desk.route = message.reply_route()
        try:
            carry_out(self._desk, message)
        except Refused as refusal:
            # A timer may just have filled or cancelled the order that the refusal speaks of.
            self._report()
            refuse(self._desk, message, refusal)
        else:
            self._report()
