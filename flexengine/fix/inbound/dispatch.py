"""Each application message that the venue takes: what carries it out, and what refuses it."""

from collections.abc import Callable, Coroutine

from flexengine.fix.codec.decoding import Message
from flexengine.fix.codec.refusals import Refused
from flexengine.fix.inbound import (
    market_data,
    mass_cancel,
    order_status,
    orders,
    protection,
    quotes,
    rfqs,
    securities,
    voice_trades,
)
from flexengine.fix.inbound.request import OrderNotCachedError, Request
from flexengine.fix.outbound.context import SessionContext
from flexengine.fix.outbound.order_cache import from_status
from flexengine.venue.errors import VenueError
from flexengine.venue.rate_limit import RateLimiter

_Handler = Callable[[Request], None]
_Refuser = Callable[[Request, Refused], None]

_REQUESTS: dict[str, tuple[_Handler, _Refuser]] = {
    "NewOrderSingle": (orders.place, orders.refuse_order),
    "NewOrderMultileg": (orders.place, orders.refuse_order),
    "OrderCancelRequest": (orders.cancel, orders.refuse_change),
    "OrderCancelReplaceRequest": (orders.replace, orders.refuse_change),
    "MultilegOrderCancelReplace": (orders.replace, orders.refuse_change),
    "OrderStatusRequest": (order_status.status, order_status.refuse_status),
    "OrderMassStatusRequest": (order_status.mass_status, order_status.refuse_mass_status),
    "OrderMassCancelRequest": (mass_cancel.cancel_orders, mass_cancel.refuse),
    "QuoteRequest": (rfqs.submit, rfqs.refuse_request),
    "QuoteResponse": (rfqs.respond, rfqs.refuse_response),
    "Quote": (quotes.place, quotes.refuse),
    "MassQuote": (quotes.place_in_mass, quotes.refuse_in_mass),
    "QuoteCancel": (quotes.cancel, quotes.refuse),
    "ProtectionRequest": (protection.protect, protection.refuse),
    "TradeCaptureReport": (voice_trades.report, voice_trades.refuse),
    "SecurityDefinitionRequest": (securities.define, securities.refuse_definition),
    "SecurityListRequest": (securities.list_all, securities.refuse_list),
    "SecurityStatusRequest": (securities.status, securities.refuse_status),
    "MarketDataRequest": (market_data.subscribe, market_data.refuse),
}
# Nobody is obliged to quote, or to acknowledge a trade, so nothing follows from these.
_IGNORED = ("QuoteRequestReject", "TradeCaptureReportAck")


class Dispatcher:
    """Carries out one session's requests. Each one's own answer goes before its events' reports."""

    def __init__(
        self,
        context: SessionContext,
        reads: RateLimiter,
        report_events: Callable[[], None],
        run_later: Callable[[Coroutine[None, None, None]], None],
    ) -> None:
        self._context = context
        self._reads = reads
        self._report_events = report_events
        self._run_later = run_later
        self._waiting_requests = 0

    @property
    def is_waiting(self) -> bool:
        return self._waiting_requests > 0

    def handles(self, name: str) -> bool:
        return name in _REQUESTS or name in _IGNORED

    def receive(self, message: Message) -> None:
        if message.name not in _IGNORED:
            self._carry_out(Request(self._context, message, self._reads))

    def set_cancel_on_disconnect(self, logon: Message) -> str | None:
        """Does what a Logon asks. Returns why the session must end, if it must."""
        flag = logon.body.get("CancelOnDisconnect")
        try:
            if flag:
                request = Request(self._context, logon, self._reads)
                request.submit("set_cancel_on_disconnect", enabled=flag == "Y")
        except Refused as refusal:
            # Otherwise it would trade on with the wrong belief. A drop copy may well send N.
            if flag == "Y" or refusal.reason != "not_permitted":
                return f"CancelOnDisconnect (8013): {refusal.text}"
        return None

    def _carry_out(self, request: Request) -> None:
        handle, refuse = _REQUESTS[request.message.name]
        try:
            handle(request)
        except OrderNotCachedError as missing:
            self._waiting_requests += 1
            self._run_later(self._carry_out_after_reading(request, missing.name))
        except Refused as refusal:
            # A timer may just have filled or cancelled the order that the refusal speaks of.
            self._report_events()
            refuse(request, refusal)
        else:
            self._report_events()

    async def _carry_out_after_reading(self, request: Request, name: str) -> None:
        try:
            request.count_reads()
            found = await self._context.venue.order_status(request.account, name)
        except VenueError as error:
            request.reject(Refused(error.reason, str(error)), request.body["ClOrdID"])
        except Refused as refusal:
            request.reject(refusal, request.body["ClOrdID"])
        else:
            is_order = len(found) == 1 and not found[0].quote
            request.from_journal[name] = from_status(found[0]) if is_order else None
            self._report_events()
            self._carry_out(request)
        finally:
            self._waiting_requests -= 1
