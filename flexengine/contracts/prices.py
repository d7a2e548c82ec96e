"""Exact prices. No binary float is ever accepted as one."""

import operator
import re
from contextlib import suppress
from decimal import ROUND_HALF_EVEN, Context, Decimal, DivisionByZero, InvalidOperation, Overflow
from functools import lru_cache
from typing import Annotated, SupportsIndex

from pydantic import PlainSerializer, PlainValidator, WithJsonSchema

MAX_WHOLE_DIGITS = 7
MAX_DECIMAL_PLACES = 20

# Our arithmetic uses this and never the program's own context, which the program may have changed.
# Call its methods, or work inside `localcontext(EXACT)`. Every field is given, since any that is
# left out is copied from `decimal.DefaultContext`.
EXACT = Context(
    prec=28,
    rounding=ROUND_HALF_EVEN,
    Emin=-999_999,
    Emax=999_999,
    capitals=1,
    clamp=0,
    flags=[],
    traps=[InvalidOperation, DivisionByZero, Overflow],
)

_CENT = Decimal("0.01")
_NUMBER = re.compile(r"[+-]?([0-9]{1,40}\.?[0-9]{0,40}|\.[0-9]{1,40})([eE][+-]?[0-9]{1,2})?")


def plain(number: Decimal) -> Decimal:
    """The same number with no trailing zeros and no positive exponent: 2.5, 230."""
    text = f"{number:f}"
    return Decimal(text.rstrip("0").rstrip(".") if "." in text else text) or Decimal(0)


def in_dollars(amount: Decimal) -> Decimal:
    """The same amount, written to the cent unless that would round it."""
    cents = EXACT.plus(EXACT.quantize(amount, _CENT))
    return cents if cents == amount else plain(amount)


def parse_price(value: object) -> Decimal:
    if type(value) is str:
        return _parse_text(value)
    if isinstance(value, Decimal):
        return _parse_text(str(value))
    if isinstance(value, float):
        raise ValueError(f"a binary float is not exact; write '{value}' as a string or a Decimal")
    if isinstance(value, SupportsIndex) and not isinstance(value, bool):
        with suppress(TypeError):
            return _parse_text(str(operator.index(value)))
    raise ValueError("should be a decimal number, such as 2.5")


# Equal prices become one object, whose hash is then computed once and not for every order.
@lru_cache(maxsize=16_384)
def _parse_text(text: str) -> Decimal:
    if not _NUMBER.fullmatch(text.strip()):
        raise ValueError("should be a decimal number, such as 2.5")
    number = plain(Decimal(text))
    whole, _, fraction = f"{number.copy_abs():f}".partition(".")
    if len(whole) > MAX_WHOLE_DIGITS or len(fraction) > MAX_DECIMAL_PLACES:
        raise ValueError(
            f"may have at most {MAX_WHOLE_DIGITS} digits before the point "
            f"and {MAX_DECIMAL_PLACES} after it"
        )
    return number


def _parse_positive(value: object) -> Decimal:
    number = parse_price(value)
    if number <= 0:
        raise ValueError("should be greater than 0")
    return number


_AS_TEXT = PlainSerializer(str, return_type=str, when_used="json")
_SCHEMA = WithJsonSchema({"type": ["string", "number"], "examples": ["2.5"]})

Price = Annotated[Decimal, PlainValidator(parse_price), _AS_TEXT, _SCHEMA]
Positive = Annotated[Decimal, PlainValidator(_parse_positive), _AS_TEXT, _SCHEMA]
