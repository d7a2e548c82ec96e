from decimal import Decimal
from itertools import product

from pydantic import TypeAdapter, ValidationError

from flexengine.core.commands import Quote
from tests.support.desk import CALL
from tests.support.numbers import ForeignInteger

GOOD = {"series": CALL, "bid": Decimal("2.5"), "bid_quantity": 10, "ask": 3, "ask_quantity": 20}
VALUES = [
    *(CALL.lower(), CALL + " " * 2_000, CALL.encode(), "2.50", "cheap", None, True, 2.5, [1]),
    *(-1, 0, 1, 1_000_000, 1_000_001, ForeignInteger(7), Decimal("NaN"), Decimal("1E+1")),
]


def outcome(make, fields):
    try:
        return repr(make(fields))
    except ValidationError as error:
        return [(each["loc"], each["msg"]) for each in error.errors()]


def test_a_quote_is_made_or_refused_exactly_as_pydantic_would():
    validate = TypeAdapter(Quote).validate_python
    cases = [GOOD | {name: value} for name, value in product(GOOD, VALUES)]
    cases += [{"oops" if key == name else key: GOOD[key] for key in GOOD} for name in GOOD]
    for fields in cases:
        assert outcome(lambda each: Quote(**each), fields) == outcome(validate, fields)
    assert Quote.__init__.__wrapped__, "pydantic has put its own __init__ back"
