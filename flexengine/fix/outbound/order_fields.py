"""An order's state, as the fields that every ExecutionReport about it carries."""

from decimal import Decimal

from flexengine.contracts.prices import EXACT, plain
from flexengine.contracts.strategies import is_strategy, parse_strategy
from flexengine.core.commands import Side
from flexengine.fix.codec.decoding import Fields
from flexengine.fix.codec.instruments import instrument_fields, traded_fields
from flexengine.fix.codec.values import SIDE_CODES, TIME_IN_FORCE_CODES
from flexengine.fix.outbound.fills import LEG, STRATEGY
from flexengine.fix.stored import OrderState

# OrdStatus (39).
NEW, PARTLY_FILLED, FILLED, DONE_FOR_DAY, CANCELED, REJECTED = "0", "1", "2", "3", "4", "8"

_AVERAGE_PLACES = Decimal("1e-8")


def status_of(order: OrderState) -> str:
    if order.remaining:
        return PARTLY_FILLED if order.filled else NEW
    return FILLED if order.filled == order.quantity else order.ended_as


def ended_status(reason: str | None) -> str:
    """From the reason for which the venue cancelled an order."""
    return DONE_FOR_DAY if reason == "session_closed" else CANCELED


def order_fields(order: OrderState) -> Fields:
    fields: Fields = {
        "OrderID": order.order,
        "ClOrdID": order.cl_ord_id,
        "Account": order.account,
        "Symbol": order.series,
        "Side": SIDE_CODES[order.side],
        "OrdType": "2",
        "Price": order.price,
        "OrderQty": order.quantity,
        "TimeInForce": TIME_IN_FORCE_CODES[order.time_in_force],
        "OrdStatus": status_of(order),
        "LeavesQty": order.remaining,
        "CumQty": order.filled,
        "AvgPx": average_price(order.value, order.filled),
    }
    if is_strategy(order.series):
        fields |= instrument_fields(order.series) | {"MultiLegReportingType": STRATEGY}
    return fields


def leg_fields(order: OrderState, symbol: str, side: Side) -> Fields:
    """One option or the hedge of a strategy's order. Its quantities are that leg's contracts."""
    filled, value = (order.legs or {})[symbol]
    return traded_fields(symbol) | {
        "OrderID": order.order,
        "ClOrdID": order.cl_ord_id,
        "Account": order.account,
        "Side": SIDE_CODES[side],
        "OrderQty": filled + _contracts(order.series, symbol, order.quantity - order.filled),
        "OrdStatus": status_of(order),
        "LeavesQty": _contracts(order.series, symbol, order.remaining),
        "CumQty": filled,
        "AvgPx": average_price(value, filled),
        "MultiLegReportingType": LEG,
    }


def _contracts(strategy_symbol: str, leg_symbol: str, quantity: int) -> int:
    strategy = parse_strategy(strategy_symbol)
    if strategy.hedge and leg_symbol == strategy.hedge.future:
        return strategy.hedge.futures(quantity)
    return quantity * next(abs(leg.ratio) for leg in strategy.legs if leg.series == leg_symbol)


def average_price(value: Decimal, quantity: int) -> Decimal | int:
    if not quantity:
        return 0
    return plain(EXACT.quantize(EXACT.divide(value, quantity), _AVERAGE_PLACES))
