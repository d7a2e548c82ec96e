"""What happens to orders and trades, told to each session that may see the account."""

from collections.abc import Callable
from typing import Any

from flexengine.core import events
from flexengine.core.commands import Side
from flexengine.core.events import Event, Trade, TradeBusted
from flexengine.fix.codec.decoding import Fields
from flexengine.fix.codec.timestamps import format_time
from flexengine.fix.codec.values import SIDE_CODES
from flexengine.fix.outbound.context import SessionContext
from flexengine.fix.outbound.order_cache import DONE_FOR_DAY, OrderCache, describe
from flexengine.fix.stored import OrderState

_NEW, _CANCELED, _REPLACED, _TRADE, _TRADE_CANCEL = "0", "4", "5", "F", "H"


class ExecutionReporter:
    """It works from events alone, so those that it missed can be reported from the journal."""

    def __init__(
        self, order_cache: OrderCache, watchers: Callable[[str | None], list[SessionContext]]
    ) -> None:
        self._order_cache = order_cache
        self._watchers = watchers
        self.handlers: dict[type[Event], Callable[[Any], None]] = {
            events.OrderAccepted: self._accepted,
            events.OrderAmended: self._amended,
            events.OrderCancelled: self._cancelled,
            events.Trade: self._traded,
            events.TradeBusted: self._traded,
            events.ClearingFinished: lambda event: order_cache.clear(event.product),
        }

    def _accepted(self, event: events.OrderAccepted) -> None:
        if self._watchers(event.account):
            ticket = self._order_cache.open(event)
            # A quote's acknowledgement stands for its sides.
            if not event.quote:
                self._report(ticket, event, {"ExecType": _NEW})

    def _amended(self, event: events.OrderAmended) -> None:
        if ticket := self._order_cache.tickets.get(event.order):
            ticket.price, ticket.quantity = event.price, event.quantity
            ticket.remaining = event.remaining
            old_name = self._order_cache.rename(ticket)
            self._order_cache.changed(ticket)
            self._report(ticket, event, {"ExecType": _REPLACED, "OrigClOrdID": old_name})

    def _cancelled(self, event: events.OrderCancelled) -> None:
        if ticket := self._order_cache.tickets.get(event.order):
            ticket.remaining = 0
            ticket.ended_as = DONE_FOR_DAY if event.reason == "session_closed" else _CANCELED
            old_name = self._order_cache.rename(ticket)
            self._order_cache.changed(ticket)
            if not (ticket.quote and event.reason == "replaced"):
                what = {"ExecType": ticket.ended_as, "OrigClOrdID": old_name, "Text": event.reason}
                self._report(ticket, event, what)

    def _traded(self, event: Trade | TradeBusted) -> None:
        for order in (event.buy_order, event.sell_order):
            if order and (ticket := self._order_cache.tickets.get(order)):
                self._filled(ticket, event)
        for context in dict.fromkeys(self._watchers(event.buyer) + self._watchers(event.seller)):
            # A party to a trade in the book has had an ExecutionReport for it.
            is_party = context.account in (event.buyer, event.seller)
            if not (is_party and event.buy_order):
                seen = context.audience.event(event)
                assert isinstance(seen, Trade | TradeBusted)
                copy = {"CopyMsgIndicator": None if is_party else True}
                context.tell("TradeCaptureReport", _capture(seen) | copy)

    def _filled(self, ticket: OrderState, event: Trade | TradeBusted) -> None:
        fill = f"T{event.trade}{ticket.side[0].upper()}"
        what: Fields = {"LastQty": event.quantity, "LastPx": event.price}
        if isinstance(event, Trade):
            quantity = event.quantity
            ticket.remaining -= quantity
            what |= {"ExecType": _TRADE, "ExecID": fill, "GrossTradeAmt": event.premium}
        else:
            # A bust does not put the contracts back in the book.
            quantity = -event.quantity
            what |= {"ExecType": _TRADE_CANCEL, "ExecID": f"X{fill}", "ExecRefID": fill}
        ticket.filled += quantity
        ticket.value += quantity * event.price
        self._order_cache.changed(ticket)
        self._report(ticket, event, what)

    def _report(self, ticket: OrderState, event: Event, what: Fields) -> None:
        body = describe(ticket)
        body["ExecID"], body["TransactTime"] = event.seq, format_time(event.time)
        body |= what
        for context in self._watchers(ticket.account):
            if context.account == ticket.account:
                context.tell("ExecutionReport", body, ticket.route)
            else:
                context.tell("ExecutionReport", body | {"CopyMsgIndicator": True})


def _capture(trade: Trade | TradeBusted) -> Fields:
    """From the trade as one audience sees it: a side with no name is left out."""
    parties: list[tuple[Side, str | None, str | None, int | None]] = [
        ("buy", trade.buyer, trade.buy_id, trade.buy_order),
        ("sell", trade.seller, trade.sell_id, trade.sell_order),
    ]
    sides = [
        {
            "Side": SIDE_CODES[side],
            "OrderID": order or "NONE",
            "ClOrdID": name,
            "Account": account,
            "GrossTradeAmt": trade.premium,
        }
        for side, account, name, order in parties
        if account
    ]
    report = {
        "TradeReportID": f"T{trade.trade}",
        "TradeReportTransType": 0,
        "ExecType": _TRADE,
        "TrdMatchID": trade.trade,
        "PreviouslyReported": False,
        "Symbol": trade.series,
        "LastQty": trade.quantity,
        "LastPx": trade.price,
        "TradeDate": f"{trade.time:%Y%m%d}",
        "TransactTime": format_time(trade.time),
        "MatchStatus": "0",
        "NoSides": sides,
    }
    if isinstance(trade, Trade):
        return report
    return report | {
        "TradeReportID": f"XT{trade.trade}",
        "TradeReportRefID": f"T{trade.trade}",
        "TradeReportTransType": 1,
        "ExecType": _TRADE_CANCEL,
        "TradeDate": f"{trade.traded_at:%Y%m%d}",
    }
