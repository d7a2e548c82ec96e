"""Symbols: `LEG27` is a future, and `LEG27-20270120-231.25-C-E` a series of options on it."""

import re
import sys
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Annotated, Literal, NamedTuple

from pydantic import AfterValidator, Field, StringConstraints

from flexengine.contracts.prices import parse_price, plain
from flexengine.contracts.times import FIRST_YEAR, LAST_YEAR
from flexengine.inputs.problems import shorten

MONTH_CODES = "FGHJKMNQUVXZ"

Right = Literal["C", "P"]
Style = Literal["A", "E"]

_FUTURE = re.compile(rf"([A-Z][A-Z0-9]{{0,5}})([{MONTH_CODES}])([0-9]{{2}})")
_SERIES = re.compile(r"([^-]+)-([0-9]{8})-([0-9.]+)-([CP])-([AE])")


class Future(NamedTuple):
    product: str
    year: int
    month: int

    def __str__(self) -> str:
        return f"{self.product}{MONTH_CODES[self.month - 1]}{self.year % 100:02}"


class Terms(NamedTuple):
    """A series is its terms: equal terms are one series (rule 31.A)."""

    future: Future
    expiry: date
    strike: Decimal
    right: Right
    style: Style

    def __str__(self) -> str:
        strike = plain(self.strike)
        return f"{self.future}-{self.expiry:%Y%m%d}-{strike:f}-{self.right}-{self.style}"


def parse_future(text: str) -> Future:
    match = _FUTURE.fullmatch(text.strip().upper())
    if not match:
        raise ValueError(
            f"'{shorten(text)}' is not a future; write product, month code and year, as in LEG27"
        )
    return Future(match[1], FIRST_YEAR + int(match[3]), MONTH_CODES.index(match[2]) + 1)


def parse_series(text: str) -> Terms:
    match = _SERIES.fullmatch(text.strip().upper())
    if not match and ":" in text:
        raise ValueError("this takes one series, not a strategy; name each leg by itself")
    if not match:
        raise ValueError(
            f"'{shorten(text)}' is not a series; write future, expiry, strike, C or P, "
            "and A or E, as in LEG27-20270120-231.25-C-E"
        )
    try:
        expiry = date.fromisoformat(match[2])
    except ValueError:
        raise ValueError(f"the expiry {match[2]} is not a date; write it as YYYYMMDD") from None
    if not FIRST_YEAR <= expiry.year <= LAST_YEAR:
        raise ValueError(f"the expiry {match[2]} is not between {FIRST_YEAR} and {LAST_YEAR}")
    try:
        strike = parse_price(match[3])
    except ValueError as error:
        raise ValueError(f"the strike {error}") from None
    right: Right = "C" if match[4] == "C" else "P"
    style: Style = "A" if match[5] == "A" else "E"
    return Terms(parse_future(match[1]), expiry, strike, right, style)


@lru_cache(maxsize=32_768)
def series_symbol(text: str) -> str:
    """The one spelling of a series: upper case, with no trailing zeros."""
    return sys.intern(str(parse_series(text)))


def future_symbol(text: str) -> str:
    return str(parse_future(text))


def _product_code(text: str) -> str:
    if not re.fullmatch(_CODE, text):
        raise ValueError("should be a letter and up to five more letters or digits, such as LE")
    return text.upper()


def _shown_as(pattern: str, example: str) -> object:
    """For schemas only: the validators give better messages than a pattern does."""
    return Field(examples=[example], json_schema_extra={"pattern": f"^{pattern}$"})


_SHORT = StringConstraints(max_length=80)
_CODE = "[A-Za-z][A-Za-z0-9]{0,5}"
_ANY_CASE_FUTURE = f"{_CODE}[{MONTH_CODES}{MONTH_CODES.lower()}][0-9]{{2}}"
SERIES_PATTERN = _ANY_CASE_FUTURE + "-[0-9]{8}-[0-9.]+-[CPcp]-[AEae]"

SeriesSymbol = Annotated[
    str,
    _SHORT,
    AfterValidator(series_symbol),
    _shown_as(SERIES_PATTERN, "LEG27-20270120-231.25-C-E"),
]
FutureSymbol = Annotated[
    str, _SHORT, AfterValidator(future_symbol), _shown_as(_ANY_CASE_FUTURE, "LEG27")
]
ProductCode = Annotated[str, _SHORT, AfterValidator(_product_code), _shown_as(_CODE, "LE")]
