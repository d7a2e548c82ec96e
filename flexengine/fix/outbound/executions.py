"""What happens to orders and trades, told to each session that may see the account."""

from collections.abc import Callable
from typing import Any

from flexengine.core import events
from flexengine.core.commands import Side
from flexengine.core.events import Event, StrategyFill, Trade, TradeBusted
from flexengine.fix.codec.decoding import Fields
from flexengine.fix.codec.timestamps import format_time
from flexengine.fix.outbound.context import SessionContext
from flexengine.fix.outbound.fills import Fill, series_fill, strategy_fills
from flexengine.fix.outbound.order_cache import OrderCache, add_to_totals, restate_quantity
from flexengine.fix.outbound.order_fields import ended_status, leg_fields, order_fields
from flexengine.fix.outbound.trade_captures import TRADE, TRADE_CANCEL, trade_capture
from flexengine.fix.stored import OrderState

# ExecType (150).
_NEW, _REPLACED = "0", "5"


class ExecutionReporter:
    """Keeps the order cache up to date, and sends ExecutionReports and TradeCaptureReports.

    It works from events alone, so those that it missed can be reported from the journal.
    """

    def __init__(
        self, cache: OrderCache, watchers: Callable[[str | None], list[SessionContext]]
    ) -> None:
        self._cache = cache
        self._watchers = watchers
        # A strategy's fill is reported once the trades of all its legs have followed it.
        self._strategy: StrategyFill | None = None
        self._legs: list[Trade | TradeBusted] = []
        self.handlers: dict[type[Event], Callable[[Any], None]] = {
            events.OrderAccepted: self._accepted,
            events.OrderAmended: self._amended,
            events.OrderCancelled: self._cancelled,
            events.Trade: self._traded,
            events.TradeBusted: self._traded,
            events.StrategyTrade: self._strategy_traded,
            events.StrategyTradeBusted: self._strategy_traded,
            events.ClearingFinished: lambda event: cache.forget_cleared(event.product, event.date),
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

    def _strategy_traded(self, event: StrategyFill) -> None:
        self._strategy, self._legs = event, []

    def _traded(self, event: Trade | TradeBusted) -> None:
        if not (self._watchers(event.buyer) or self._watchers(event.seller)):
            return
        if event.strategy_trade is None:
            self._report_fills([series_fill(event)])
            return
        assert self._strategy is not None
        self._legs.append(event)
        if len(self._legs) == len(self._strategy.trades):
            self._report_fills(strategy_fills(self._strategy, self._legs))

    def _report_fills(self, fills: list[Fill]) -> None:
        """A party hears by ExecutionReport if it knows the order, and otherwise by capture."""
        buyer, seller = fills[0].parties
        has_order = set()
        for party in (buyer, seller):
            if party.order and (order := self._cache.orders.get(party.order)):
                self._filled(order, fills)
                has_order.add(order.account)
        for context in dict.fromkeys(
            self._watchers(buyer.account) + self._watchers(seller.account)
        ):
            audience = context.audience
            if context.account in has_order and audience.sees_symbol(fills[0].symbol):
                continue
            is_party = context.account in (buyer.account, seller.account)
            copy = {"CopyMsgIndicator": None if is_party else True}
            for fill in fills:
                if audience.sees_symbol(fill.symbol):
                    context.send("TradeCaptureReport", trade_capture(fill, audience) | copy)

    def _filled(self, order: OrderState, fills: list[Fill]) -> None:
        whole = fills[0]
        add_to_totals(order, fills)
        if whole.busted_trade_time:
            # A bust does not put the contracts back in the book, so a live order becomes smaller.
            restate_quantity(order)
        else:
            order.remaining -= whole.quantity
        self._cache.changed(order)
        self._send(order, order_fields(order) | _fill_fields(whole, order.side))
        for leg in fills[1:]:
            side = next(party.side for party in leg.parties if party.order == order.order)
            self._send(order, leg_fields(order, leg.symbol, side) | _fill_fields(leg, side))

    def _report(self, order: OrderState, event: Event, what: Fields) -> None:
        body = order_fields(order)
        body["ExecID"], body["TransactTime"] = event.seq, format_time(event.time)
        self._send(order, body | what)

    def _send(self, order: OrderState, body: Fields) -> None:
        for context in self._watchers(order.account):
            if not context.audience.sees_symbol(order.series):
                continue
            if context.account == order.account:
                context.send("ExecutionReport", body, order.route)
            else:
                context.send("ExecutionReport", body | {"CopyMsgIndicator": True})


def _fill_fields(fill: Fill, side: Side) -> Fields:
    name = fill.name + side[0].upper()
    fields = {
        "LastQty": fill.quantity,
        "LastPx": fill.price,
        "TransactTime": format_time(fill.time),
    }
    if fill.busted_trade_time:
        return fields | {"ExecType": TRADE_CANCEL, "ExecID": f"X{name}", "ExecRefID": name}
    return fields | {"ExecType": TRADE, "ExecID": name, "GrossTradeAmt": fill.premium}
