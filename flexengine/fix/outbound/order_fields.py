"""An order's state, as the fields that every ExecutionReport about it carries."""

from decimal import Decimal

from flexengine.contracts.prices import EXACT, plain
from flexengine.contracts.strategies import is_strategy
from flexengine.fix.codec.decoding import Fields
from flexengine.fix.codec.instruments import instrument_fields
from flexengine.fix.codec.values import SIDE_CODES, TIME_IN_FORCE_CODES
from flexengine.fix.stored import OrderState

# OrdStatus (39).
NEW, PARTLY_FILLED, FILLED, DONE_FOR_DAY, CANCELED, REJECTED = "0", "1", "2", "3", "4", "8"
# MultiLegReportingType (442).
LEG, STRATEGY = "2", "3"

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


def average_price(value: Decimal, quantity: int) -> Decimal | int:
    if not quantity:
        return 0
    return plain(EXACT.quantize(EXACT.divide(value, quantity), _AVERAGE_PLACES))
