"""The engine takes the numbers of the program that embeds it."""

import pytest
from pydantic import ValidationError

from flexengine.core.commands import PlaceOrder, Quote, SetFuturesPosition
from tests.support.desk import CALL
from tests.support.numbers import ForeignInteger


def test_any_integer_type_is_a_quantity():
    ten = ForeignInteger(10)
    quantities = [
        PlaceOrder(id="a", series=CALL, side="buy", quantity=ten, price=2).quantity,
        Quote(series=CALL, bid=2, bid_quantity=ten).bid_quantity,
        SetFuturesPosition(account="a", future="LEG27", quantity=ten).quantity,
    ]
    assert [(type(each), each) for each in quantities] == [(int, 10)] * 3


@pytest.mark.parametrize("quantity", [True, 10.0, "10"])
def test_what_is_no_integer_is_no_quantity(quantity):
    with pytest.raises(ValidationError):
        PlaceOrder(id="a", series=CALL, side="buy", quantity=quantity, price=2)
