"""Symbols as a program or a person writes them: a product, a future, a series or a strategy."""

from flexengine.contracts.strategies import instrument_symbol, is_strategy, parse_strategy
from flexengine.contracts.symbols import future_symbol, parse_future
from flexengine.inputs.problems import InputError


def normalize(symbol: str) -> str:
    """The venue's spelling of a future, a series or a strategy."""
    try:
        is_future = "-" not in symbol and not is_strategy(symbol)
        return future_symbol(symbol) if is_future else instrument_symbol(symbol)
    except ValueError as error:
        raise InputError(str(error)) from None


def series_in(symbol: str) -> list[str]:
    """A strategy's legs, or else the symbol itself."""
    if not is_strategy(symbol):
        return [normalize(symbol)]
    try:
        return [leg.series for leg in parse_strategy(symbol).legs]
    except ValueError as error:
        raise InputError(str(error)) from None


def future_of(symbol: str) -> str:
    """The future itself, the one under a series, or the one under a strategy's first leg."""
    return series_in(symbol)[0].partition("-")[0]


def product_of(symbol: str) -> str:
    return parse_future(future_of(symbol)).product
