"""Sides, instructions and units, from FIX fields to the venue's values."""

from flexengine.core.commands import Side
from flexengine.fix.codec.decoding import Fields
from flexengine.fix.codec.refusals import unsupported

SIDE_CODES = {"buy": "1", "sell": "2"}
TIME_IN_FORCE_CODES = {"day": "0", "ioc": "3", "fok": "4"}

_SIDES: dict[str, Side] = {"1": "buy", "2": "sell"}
# As defined, and opposite.
_STRATEGY_SIDES: dict[str, Side] = _SIDES | {"B": "buy", "C": "sell"}
_TIMES_IN_FORCE = {code: name for name, code in TIME_IN_FORCE_CODES.items()}
_POST_ONLY, _ALL_OR_NONE = "6", "G"
_PER_UNIT = "2"
_DOLLARS_AND_CENTS = ("USD", "USX", "USd")


def read_side(fields: Fields, *, of_strategy: bool = False) -> Side:
    side = (_STRATEGY_SIDES if of_strategy else _SIDES).get(fields.get("Side", ""))
    if side is None:
        raise unsupported("Side", "must be 1 (buy) or 2 (sell)")
    return side


def read_time_in_force(fields: Fields) -> str:
    name = _TIMES_IN_FORCE.get(fields.get("TimeInForce", "0"))
    if name is None:
        raise unsupported("TimeInForce", "must be 0 (day), 3 (immediate or cancel) or 4 (FOK)")
    return name


def read_post_only(fields: Fields) -> bool:
    instruction = fields.get("ExecInst")
    if instruction not in (None, _POST_ONLY):
        raise unsupported("ExecInst", "can only be 6, which is post-only")
    return instruction is not None


def read_all_or_none(fields: Fields) -> bool:
    instruction = fields.get("ExecInst")
    if instruction not in (None, _ALL_OR_NONE):
        raise unsupported("ExecInst", "can only be G, which is all-or-none")
    return instruction is not None


def read_flag(fields: Fields, name: str) -> bool | None:
    """True, or else None, which leaves the flag out of a command."""
    return fields.get(name) == "Y" or None


def check_units(fields: Fields) -> None:
    """A price that was meant in another way would be taken for one in the product's unit."""
    if fields.get("PriceType", _PER_UNIT) != _PER_UNIT:
        raise unsupported("PriceType", "must be 2: prices are in the product's unit")
    if fields.get("Currency", "USD") not in _DOLLARS_AND_CENTS:
        raise unsupported("Currency", "must be USD")
