"""Strategy symbols: `B1:LEJ27-20270312-225-P-E_S1:LEJ27-20270312-240-C-E` is a fence.

Each part is `B` or `S`, a ratio, a colon and a series, as the strategy's buyer holds it. A futures
hedge comes last, with a delta for its ratio and a price after `@`, as in `B0.35:LEJ27@232`.
"""

import re
import sys
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from math import gcd
from typing import Annotated, Final, NamedTuple

from pydantic import AfterValidator, Field, StringConstraints

from flexengine.contracts.prices import parse_price, plain
from flexengine.contracts.symbols import (
    SERIES_PATTERN,
    future_symbol,
    parse_future,
    parse_series,
    series_symbol,
)
from flexengine.inputs.problems import shorten

MAX_LEGS: Final = 20
MAX_RATIO: Final = 20
DELTA_PLACES: Final = 4

_PART: Final = re.compile(r"([BS])([0-9.]+):([^@]+)(?:@(.+))?")


class Leg(NamedTuple):
    """`ratio` is negative for an option that the strategy's buyer sells."""

    ratio: int
    series: str

    def __str__(self) -> str:
        return f"{'B' if self.ratio > 0 else 'S'}{abs(self.ratio)}:{self.series}"


class Hedge(NamedTuple):
    """`delta` is futures for each strategy, and is negative if the strategy's buyer sells them."""

    delta: Decimal
    future: str
    price: Decimal

    def __str__(self) -> str:
        side = "B" if self.delta > 0 else "S"
        return f"{side}{plain(self.delta.copy_abs()):f}:{self.future}@{plain(self.price):f}"

    def futures(self, quantity: int) -> int:
        """How many futures a fill of this quantity moves, rounded half up."""
        return int(abs(Fraction(self.delta)) * quantity + Fraction(1, 2))


class Strategy(NamedTuple):
    """Options that trade together at one net price. `str()` gives the symbol."""

    legs: tuple[Leg, ...]
    hedge: Hedge | None = None

    def __str__(self) -> str:
        legs = [str(leg) for leg in _in_order(self.legs)]
        return "_".join(legs if self.hedge is None else [*legs, str(self.hedge)])

    def standard_form(self) -> tuple["Strategy", int]:
        """The one form that has a book, and how many of it make one of this strategy.

        Its first leg is bought and its ratios are in lowest terms. The multiple is negative if it
        is the reverse. So multiply a quantity by the multiple's size, divide a price by the
        multiple, and take the other side if the multiple is negative.
        """
        legs = _in_order(self.legs)
        multiple = gcd(*(leg.ratio for leg in legs)) * (1 if legs[0].ratio > 0 else -1)
        hedge = self.hedge
        if hedge is not None:
            exact = Fraction(hedge.delta) / multiple * 10**DELTA_PLACES
            # A delta of zero would be unlawful, and would have no side.
            parts = round(exact) or (1 if exact > 0 else -1)
            hedge = Hedge(plain(Decimal(f"{parts}e-{DELTA_PLACES}")), hedge.future, hedge.price)
        lowest = tuple(Leg(leg.ratio // multiple, leg.series) for leg in legs)
        return Strategy(lowest, hedge), multiple


class _Part(NamedTuple):
    """A leg or a hedge as it was written, before anything asks whether it is lawful."""

    side: str
    size: Decimal
    symbol: str
    price: Decimal | None

    def __str__(self) -> str:
        hedged_at = "" if self.price is None else f"@{self.price:f}"
        return f"{self.side}{self.size:f}:{self.symbol}{hedged_at}"


def is_strategy(symbol: str) -> bool:
    return ":" in symbol


@lru_cache(maxsize=32_768)
def product_code(symbol: str) -> str:
    """That of a future, a series or a strategy, in the venue's spelling."""
    first_leg = symbol.partition("_")[0].rpartition(":")[2]
    return parse_future(first_leg.partition("-")[0].partition("@")[0]).product


@lru_cache(maxsize=4_096)
def parse_strategy(text: str) -> Strategy:
    """Raises ValueError, naming the leg at fault. The result may not be in its standard form."""
    parts = _read_parts(text)
    options = [part for part in parts if part.price is None]
    hedges = parts[len(options) :]
    if len(options) > MAX_LEGS:
        extra = options[MAX_LEGS]
        raise ValueError(f"{extra} is one leg too many; a strategy has at most {MAX_LEGS} options")
    if len(hedges) > 1:
        raise ValueError(f"{hedges[1]} is a second hedge; a strategy has at most one")
    if len(parts) < 2:
        raise ValueError(f"{parts[0]} is alone; a strategy has two options, or one and a hedge")
    _check_distinct_legs_of_one_product(parts)
    legs = tuple(_leg(part) for part in options)
    return Strategy(legs, _hedge(hedges[0], legs) if hedges else None)


def _check_distinct_legs_of_one_product(parts: list[_Part]) -> None:
    products = [parse_future(part.symbol.partition("-")[0]).product for part in parts]
    for index, part in enumerate(parts[1:], start=1):
        if products[index] != products[0]:
            raise ValueError(f"{part} is not in {products[0]}; a strategy is in one product")
        if part.symbol == parts[index - 1].symbol:
            raise ValueError(f"{part.symbol} is there twice; give it once, with its net ratio")


def _leg(part: _Part) -> Leg:
    ratio = int(part.size)
    if ratio != part.size or not 1 <= ratio <= MAX_RATIO:
        raise ValueError(f"{part} has a bad ratio; a ratio is a whole number from 1 to {MAX_RATIO}")
    return Leg(ratio if part.side == "B" else -ratio, part.symbol)


def _hedge(part: _Part, legs: tuple[Leg, ...]) -> Hedge:
    # No option moves more than its future, so a larger delta is a slipped decimal.
    most = sum(abs(leg.ratio) for leg in legs)
    if not 0 < part.size <= most or 10**DELTA_PLACES % Fraction(part.size).denominator:
        raise ValueError(
            f"{part} has a bad delta; for these options it is above 0 and at most {most}, "
            f"with up to {DELTA_PLACES} decimal places"
        )
    assert part.price is not None
    delta = part.size if part.side == "B" else part.size.copy_negate()
    return Hedge(delta, part.symbol, part.price)


def _in_order(legs: tuple[Leg, ...]) -> list[Leg]:
    """By futures month, expiry and strike, call before put, and American before European."""
    return sorted(legs, key=lambda leg: parse_series(leg.series))


def _read_parts(text: str) -> list[_Part]:
    parts = [_read_part(each) for each in text.upper().split("_")]
    options = [part for part in parts if part.price is None]
    options.sort(key=lambda part: parse_series(part.symbol))
    return options + [part for part in parts if part.price is not None]


def _read_part(text: str) -> _Part:
    match = _PART.fullmatch(text.strip())
    try:
        if not match:
            raise ValueError(
                "write B or S, a ratio, a colon and a series, as in B1:LEJ27-20270312-225-P-E"
            )
        if match[4] is not None:
            future, price = future_symbol(match[3]), parse_price(match[4])
            return _Part(match[1], parse_price(match[2]), future, price)
        if "-" not in match[3]:
            raise ValueError("a hedge needs its futures price, as in B0.35:LEJ27@232")
        return _Part(match[1], parse_price(match[2]), series_symbol(match[3]), None)
    except ValueError as error:
        raise ValueError(f"in the leg '{shorten(text)}': {error}") from None


@lru_cache(maxsize=32_768)
def instrument_symbol(text: str) -> str:
    """The one spelling of a series or a strategy. Whether it is lawful is for the engine to say."""
    if not is_strategy(text):
        return series_symbol(text)
    return sys.intern("_".join(map(str, _read_parts(text))))


# There is room for more legs than are lawful, so that the refusal can name the first extra one.
MAX_SYMBOL_LENGTH = 2_000

InstrumentSymbol = Annotated[
    str,
    StringConstraints(max_length=MAX_SYMBOL_LENGTH),
    AfterValidator(instrument_symbol),
    Field(
        examples=["LEG27-20270120-231.25-C-E"],
        json_schema_extra={"pattern": f"^({SERIES_PATTERN}|[BSbs][0-9.]+:.+)$"},
    ),
]
