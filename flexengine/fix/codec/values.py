"""The venue's values as FIX fields, and back."""

from functools import lru_cache

from flexengine.contracts.symbols import MONTH_CODES, parse_future, parse_series, series_symbol
from flexengine.core.commands import Side
from flexengine.fix.codec.decoding import Fields
from flexengine.fix.codec.fields import label
from flexengine.fix.codec.refusals import Refused, unsupported

# What FIX puts in Symbol when there is none.
NO_SYMBOL = "[N/A]"
SIDE_CODES = {"buy": "1", "sell": "2"}
TIME_IN_FORCE_CODES = {"day": "0", "ioc": "3", "fok": "4"}

_SIDES: dict[str, Side] = {"1": "buy", "2": "sell"}
_TIMES_IN_FORCE = {code: name for name, code in TIME_IN_FORCE_CODES.items()}
_POST_ONLY = "6"
_PER_UNIT = "2"
_DOLLARS_AND_CENTS = ("USD", "USX", "USd")
_TERMS = frozenset(
    ("MaturityDate", "StrikePrice", "PutOrCall", "ExerciseStyle", "CFICode", "NoUnderlyings")
)


def read_side(fields: Fields) -> Side:
    side = _SIDES.get(fields.get("Side", ""))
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


def check_units(fields: Fields) -> None:
    """A price that was meant in another way would be taken for one in the product's unit."""
    if fields.get("PriceType", _PER_UNIT) != _PER_UNIT:
        raise unsupported("PriceType", "must be 2: prices are in the product's unit")
    if fields.get("Currency", "USD") not in _DOLLARS_AND_CENTS:
        raise unsupported("Currency", "must be USD")


def read_symbol(fields: Fields) -> str | None:
    symbol: str = fields.get("Symbol", NO_SYMBOL)
    return fields.get("SecurityID") if symbol == NO_SYMBOL else symbol


def echo_symbol(fields: Fields) -> str:
    """For a refusal, which may be of the symbol itself."""
    return read_symbol(fields) or NO_SYMBOL


def read_scope(fields: Fields) -> str:
    """A series, a future or a product, in its one spelling. Empty if there is no symbol."""
    if names_series(fields):
        return read_series(fields)
    return spell_scope(_underlying(fields) or read_symbol(fields) or "")


def spell_scope(symbol: str) -> str:
    return _spelled(symbol) if "-" in symbol else symbol.strip().upper()


def names_series(fields: Fields) -> bool:
    """As against a whole future or product."""
    return "-" in (read_symbol(fields) or "") or "StrikePrice" in fields


def read_series(fields: Fields, underlying: str | None = None) -> str:
    """From its symbol, or from the instrument fields. Given both, they must agree."""
    symbol = read_symbol(fields) or ""
    if _TERMS.isdisjoint(fields):
        return _spelled(symbol)
    underlying = _underlying(fields) or underlying
    if "-" not in symbol:
        given = _terms(fields, underlying or _future(symbol, fields))
        if missing := [name for name, value in given.items() if not value]:
            raise Refused("invalid_series", f"name the series in Symbol (55), or add {missing[0]}")
        return _spelled("-".join(given.values()))
    series = _spelled(symbol)
    parts = series.split("-")
    for place, (name, value) in enumerate(_terms(fields, underlying or "").items()):
        stated = "-".join([*parts[:place], value, *parts[place + 1 :]])
        if value and _spelled(stated) != series:
            raise Refused("invalid_series", f"{name} does not agree with {series}")
    return series


def _terms(fields: Fields, future: str) -> dict[str, str]:
    """The parts of a symbol, under the fields that give them. One not given is empty."""
    cfi, month = fields.get("CFICode", ""), fields.get("MaturityMonthYear", "")
    day = month if len(month) == 8 and month.isdecimal() else ""
    return {
        label("UnderlyingSymbol"): future,
        label("MaturityDate"): fields.get("MaturityDate", day),
        label("StrikePrice"): fields.get("StrikePrice", ""),
        label("PutOrCall"): _letter("PC", fields.get("PutOrCall"), cfi[1:2]),
        label("ExerciseStyle"): _letter("EA", fields.get("ExerciseStyle"), cfi[2:3]),
    }


def _letter(letters: str, code: str | None, in_cfi: str) -> str:
    by_cfi = in_cfi if in_cfi in letters else ""
    if code and by_cfi and letters[int(code)] != by_cfi:
        raise Refused("invalid_series", "CFICode (461) does not agree with the other fields")
    return letters[int(code)] if code else by_cfi


def _underlying(fields: Fields) -> str | None:
    entries: list[dict[str, str]] = fields.get("NoUnderlyings", [])
    return entries[0]["UnderlyingSymbol"] if entries else None


def _future(symbol: str, fields: Fields) -> str:
    """Symbol is the future, or else its product, with its month in MaturityMonthYear."""
    if is_future(symbol):
        return symbol
    month = fields.get("MaturityMonthYear", "")
    if not symbol or len(month) != 6:
        return ""
    return f"{symbol}{MONTH_CODES[int(month[4:]) - 1]}{month[2:4]}"


def is_future(symbol: str) -> bool:
    try:
        parse_future(symbol)
    except ValueError:
        return False
    return True


def _spelled(text: str) -> str:
    try:
        return series_symbol(text)
    except ValueError as error:
        raise Refused("invalid_series", str(error)) from None


@lru_cache(maxsize=32_768)
def scopes(series: str) -> tuple[str, str, str]:
    """The symbols that take in a series: its own, its future's and its product's."""
    future = parse_series(series).future
    return series, str(future), future.product


@lru_cache(maxsize=4_096)
def instrument(series: str) -> Fields:
    """The style goes in CFICode: plain FIX 4.4 has no ExerciseStyle, and would reject it."""
    terms = parse_series(series)
    return {
        "Symbol": series,
        "CFICode": f"O{terms.right}{terms.style}FPX",
        "SecurityType": "OPT",
        "MaturityMonthYear": f"{terms.future.year}{terms.future.month:02}",
        "MaturityDate": f"{terms.expiry:%Y%m%d}",
        "PutOrCall": int(terms.right == "C"),
        "StrikePrice": terms.strike,
        "NoUnderlyings": [{"UnderlyingSymbol": str(terms.future)}],
    }
