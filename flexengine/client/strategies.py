"""Builds a strategy from its legs, or from the name of a usual shape.

Each function returns a `Combination`, described here as its buyer holds it. A strike is a Decimal,
a string or an integer, and an expiry is a date or YYYY-MM-DD. `right` is "C" for calls or "P" for
puts. `style` is "E" for European or "A" for American, which listed options are.
"""

import datetime as dt
from collections.abc import Iterable
from itertools import pairwise

from flexengine.client.combination import Combination, Number, read_integer, read_number
from flexengine.contracts.strategies import Leg, is_strategy, parse_strategy
from flexengine.contracts.symbols import Right, Style, series_symbol
from flexengine.inputs.problems import InputError, Problem, shorten

__all__ = [
    "butterfly",
    "calendar",
    "condor",
    "fence",
    "from_legs",
    "from_symbol",
    "option",
    "ratio",
    "straddle",
    "strangle",
    "strip",
    "three_way",
    "vertical",
]

Expiry = dt.date | str


def from_legs(*legs: tuple[int, str]) -> Combination:
    """Each leg is a ratio and a series. A negative ratio sells the option."""
    return Combination(tuple(_leg(ratio, series) for ratio, series in legs))


def from_symbol(symbol: str) -> Combination:
    """Reads a series, or a strategy's symbol whether or not it is in the standard form."""
    try:
        if not is_strategy(symbol):
            return from_legs((1, symbol))
        strategy = parse_strategy(symbol)
    except ValueError as error:
        raise InputError(str(error)) from None
    return Combination(strategy.legs, strategy.hedge)


def option(
    future: str, expiry: Expiry, right: Right, strike: Number, *, style: Style = "E"
) -> Combination:
    """Buy one option. Add a futures hedge to it, or to any shape, with `.hedged(delta, price)`."""
    return _in_one_expiry(future, expiry, style, (1, strike, right))


def vertical(
    future: str, expiry: Expiry, right: Right, *, buy: Number, sell: Number, style: Style = "E"
) -> Combination:
    """Buy an option at one strike, and sell one at another."""
    return _in_one_expiry(future, expiry, style, (1, buy, right), (-1, sell, right))


def straddle(future: str, expiry: Expiry, strike: Number, *, style: Style = "E") -> Combination:
    """Buy a call and a put at one strike."""
    return _in_one_expiry(future, expiry, style, (1, strike, "C"), (1, strike, "P"))


def strangle(
    future: str, expiry: Expiry, *, put: Number, call: Number, style: Style = "E"
) -> Combination:
    """Buy a put, and a call at a higher strike."""
    _check_rising(put=put, call=call)
    return _in_one_expiry(future, expiry, style, (1, put, "P"), (1, call, "C"))


def fence(
    future: str, expiry: Expiry, *, put: Number, call: Number, style: Style = "E"
) -> Combination:
    """Buy a put, and sell a call at a higher strike. A producer buys it; a consumer sells it."""
    _check_rising(put=put, call=call)
    return _in_one_expiry(future, expiry, style, (1, put, "P"), (-1, call, "C"))


def three_way(
    future: str, expiry: Expiry, *, sold_put: Number, put: Number, call: Number, style: Style = "E"
) -> Combination:
    """Buy a fence, and sell a put at a still lower strike."""
    _check_rising(sold_put=sold_put, put=put, call=call)
    legs = (1, put, "P"), (-1, call, "C"), (-1, sold_put, "P")
    return _in_one_expiry(future, expiry, style, *legs)


def butterfly(
    future: str,
    expiry: Expiry,
    right: Right,
    low: Number,
    middle: Number,
    high: Number,
    *,
    style: Style = "E",
) -> Combination:
    """Buy one option at each outer strike, and sell two at the middle one."""
    _check_rising(low=low, middle=middle, high=high)
    legs = (1, low, right), (-2, middle, right), (1, high, right)
    return _in_one_expiry(future, expiry, style, *legs)


def condor(
    future: str,
    expiry: Expiry,
    right: Right,
    lowest: Number,
    low: Number,
    high: Number,
    highest: Number,
    *,
    style: Style = "E",
) -> Combination:
    """Buy one option at each outer strike, and sell one at each inner strike."""
    _check_rising(lowest=lowest, low=low, high=high, highest=highest)
    legs = (1, lowest, right), (-1, low, right), (-1, high, right), (1, highest, right)
    return _in_one_expiry(future, expiry, style, *legs)


def ratio(
    future: str,
    expiry: Expiry,
    right: Right,
    *,
    buy: Number,
    sell: Number,
    ratios: tuple[int, int] = (1, 2),
    style: Style = "E",
) -> Combination:
    """Buy options at one strike and sell another number at a second: by default one and two."""
    counts = [read_integer("ratios", each) for each in ratios]
    if len(counts) != 2 or min(counts) < 1:
        raise InputError(Problem(("ratios",), "should be two numbers above 0, such as 1 and 2"))
    legs = (counts[0], buy, right), (-counts[1], sell, right)
    return _in_one_expiry(future, expiry, style, *legs)


def calendar(
    right: Right,
    strike: Number,
    *,
    sell: tuple[str, Expiry],
    buy: tuple[str, Expiry],
    style: Style = "E",
) -> Combination:
    """Sell an option in one expiry, and buy the same in another. Each is a future and an expiry."""
    return from_legs(
        (-1, _series(*sell, strike, right, style)), (1, _series(*buy, strike, right, style))
    )


def strip(
    right: Right, strike: Number, expiries: Iterable[tuple[str, Expiry]], *, style: Style = "E"
) -> Combination:
    """Buy the same option in each of several expiries. Each is a future and an expiry."""
    return from_legs(*((1, _series(*each, strike, right, style)) for each in expiries))


def _in_one_expiry(
    future: str, expiry: Expiry, style: str, *legs: tuple[int, Number, str]
) -> Combination:
    return from_legs(
        *((ratio, _series(future, expiry, strike, right, style)) for ratio, strike, right in legs)
    )


def _series(future: str, expiry: Expiry, strike: Number, right: str, style: str) -> str:
    try:
        day = expiry if isinstance(expiry, dt.date) else dt.date.fromisoformat(expiry)
    except (TypeError, ValueError):
        message = f"'{shorten(str(expiry))}' is not a date; write it as YYYY-MM-DD"
        raise InputError(Problem(("expiry",), message)) from None
    if right.upper() not in ("C", "P"):
        raise InputError(Problem(("right",), "should be C for calls, or P for puts"))
    if style.upper() not in ("A", "E"):
        raise InputError(Problem(("style",), "should be E for European, or A for American"))
    return f"{future}-{day:%Y%m%d}-{read_number('strike', strike):f}-{right}-{style}"


def _leg(ratio: int, series: str) -> Leg:
    if (count := read_integer("ratio", ratio)) == 0:
        raise InputError(f"{shorten(series)} has a ratio of 0; leave it out")
    try:
        return Leg(count, series_symbol(series))
    except ValueError as error:
        raise InputError(str(error)) from None


def _check_rising(**strikes: Number) -> None:
    """Strikes in another order would make another trade, with the risk on the other side."""
    numbers = [(name, read_number(name, strike)) for name, strike in strikes.items()]
    for (lower_name, lower), (name, strike) in pairwise(numbers):
        if strike <= lower:
            message = f"should be above {lower_name}, which is {lower:f}"
            raise InputError(Problem((name,), message))
