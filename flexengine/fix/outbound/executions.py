"""What happens to orders and trades, told to each session that may see the account."""

from collections.abc import Callable
from typing import Any

from flexengine.contracts.prices import EXACT
from flexengine.core import events
from flexengine.core.events import Event, Trade, TradeBusted
from flexengine.fix.codec.decoding import Fields
from flexengine.fix.codec.timestamps import format_time
from flexengine.fix.outbound.context import SessionContext
from flexengine.fix.outbound.order_cache import OrderCache, restate_quantity
from flexengine.fix.outbound.order_fields import ended_status, order_fields
from flexengine.fix.outbound.trade_captures import TRADE, TRADE_CANCEL, trade_capture
from flexengine.fix.stored import OrderState

# ExecType (150).
_NEW, _REPLACED = "0", "5"
# ExecRestatementReason (378): partial decline of OrderQty.
_QUANTITY_REDUCED = 5


class ExecutionReporter:
    """Keeps the order cache up to date, and sends ExecutionReports and TradeCaptureReports.

    It works from events alone, so those that it missed can be reported from the journal.
    """

    def __init__(
        self, cache: OrderCache, watchers: Callable[[str | None], list[SessionContext]]
    ) -> None:
        self._cache = cache
        self._watchers = watchers
        self.handlers: dict[type[Event], Callable[[Any], None]] = {
            events.OrderAccepted: self._accepted,
            events.OrderAmended: self._amended,
            events.OrderCancelled: self._cancelled,
            events.Trade: self._traded,
            events.TradeBusted: self._traded,
            events.ClearingFinished: lambda event: cache.forget_cleared(event.product),
        }

    def _accepted(self, event: events.OrderAccepted) -> None:
        if self._watchers(event.account):
            order = self._cache.open(event)
            # A quote's acknowledgement stands for its sides, here and when they are amended.
            if not order.quote:
                self._report(order, event, {"ExecType": _NEW})

    def _amended(self, event: events.OrderAmended) -> None:
        if order := self._cache.orders.get(event.order):
            order.price, order.remaining = event.price, event.remaining
            order.quantity = order.filled + order.remaining
            order.busted = event.quantity - order.quantity
            self._cache.changed(order)
            if not order.quote:
                self._report(order, event, {"ExecType": _REPLACED} | self._answer_change(order))

    def _cancelled(self, event: events.OrderCancelled) -> None:
        order = self._cache.orders.get(event.order)
        if order is None:
            return
        order.remaining, order.ended_as = 0, ended_status(event.reason)
        what: Fields = {"ExecType": order.ended_as, "Text": event.reason}
        change = self._cache.pending_changes.get(order.order)
        if change and change.is_replace and order.filled:
            # A replace down to what has filled leaves a filled order, and not a cancelled one.
            order.quantity = order.filled
            what = {"ExecType": _REPLACED}
        what |= self._answer_change(order)
        self._cache.changed(order)
        if not (order.quote and event.reason == "replaced"):
            self._report(order, event, what)

    def _answer_change(self, order: OrderState) -> Fields:
        """If a cancel or a replace is being answered, the order takes its ClOrdID."""
        change = self._cache.pending_changes.pop(order.order, None)
        if change is None:
            return {}
        old_name = order.cl_ord_id
        self._cache.rename(order, change.cl_ord_id)
        return {"OrigClOrdID": old_name}

    def _traded(self, event: Trade | TradeBusted) -> None:
        reported = set()
        for number in (event.buy_order, event.sell_order):
            if number and (order := self._cache.orders.get(number)):
                self._filled(order, event)
                reported.add(order.account)
        for context in dict.fromkeys(self._watchers(event.buyer) + self._watchers(event.seller)):
            if context.account not in reported:
                seen = context.audience.event(event)
                assert isinstance(seen, Trade | TradeBusted)
                is_party = context.account in (event.buyer, event.seller)
                copy = {"CopyMsgIndicator": None if is_party else True}
                context.send("TradeCaptureReport", trade_capture(seen) | copy)

    def _filled(self, order: OrderState, event: Trade | TradeBusted) -> None:
        fill = f"T{event.trade}{order.side[0].upper()}"
        what: Fields = {"LastQty": event.quantity, "LastPx": event.price}
        quantity = event.quantity if isinstance(event, Trade) else -event.quantity
        order.filled += quantity
        order.value = EXACT.fma(event.price, quantity, order.value)
        if isinstance(event, Trade):
            order.remaining -= quantity
            what |= {"ExecType": TRADE, "ExecID": fill, "GrossTradeAmt": event.premium}
        else:
            # A bust does not put the contracts back in the book, so a live order becomes smaller.
            restate_quantity(order)
            what |= {"ExecType": TRADE_CANCEL, "ExecID": f"X{fill}", "ExecRefID": fill}
            what["ExecRestatementReason"] = _QUANTITY_REDUCED if order.remaining else None
        self._cache.changed(order)
        self._report(order, event, what)

    def _report(self, order: OrderState, event: Event, what: Fields) -> None:
        body = order_fields(order)
        body["ExecID"], body["TransactTime"] = event.seq, format_time(event.time)
        body |= what
        for context in self._watchers(order.account):
            if not context.audience.sees_symbol(order.series):
                continue
            if context.account == order.account:
                context.send("ExecutionReport", body, order.route)
            else:
                context.send("ExecutionReport", body | {"CopyMsgIndicator": True})
