"""Naming one series or one strategy in FIX's instrument fields, in both directions."""

from decimal import Decimal
from functools import lru_cache

from flexengine.contracts.prices import EXACT, plain
from flexengine.contracts.strategies import instrument_symbol, is_strategy, parse_strategy
from flexengine.contracts.symbols import MONTH_CODES, Future, parse_future, parse_series
from flexengine.fix.codec.decoding import Fields
from flexengine.fix.codec.fields import label
from flexengine.fix.codec.refusals import Refused, forbid, require, unsupported

# What FIX puts in Symbol when there is none.
NO_SYMBOL = "[N/A]"

_TERMS = frozenset(
    ("MaturityDate", "StrikePrice", "PutOrCall", "ExerciseStyle", "CFICode", "MaturityMonthYear")
) | {"NoUnderlyings", "UnderlyingSymbol", "UnderlyingMaturityMonthYear"}
_LEG_SIDES = {"1": "B", "2": "S"}
_LEG_PRICES = frozenset(("LegPrice", "LegLastPx", "LegBidPx", "LegOfferPx"))


def read_symbol(fields: Fields) -> str | None:
    symbol: str = fields.get("Symbol", NO_SYMBOL)
    return fields.get("SecurityID") if symbol == NO_SYMBOL else symbol


def echo_symbol(fields: Fields) -> str:
    """For a refusal, which may be of the symbol itself."""
    return read_symbol(fields) or NO_SYMBOL


def is_future(symbol: str) -> bool:
    try:
        parse_future(symbol)
    except ValueError:
        return False
    return True


def is_instrument(symbol: str) -> bool:
    """Whether a symbol is that of a series or a strategy, and not of a future or a product."""
    return "-" in symbol or is_strategy(symbol)


def read_instrument(fields: Fields, underlying: str = "") -> str:
    """A series or a strategy, from its symbol or from other fields. Given both, they must agree.

    `underlying` is the future to assume if the fields name none.
    """
    symbol = read_symbol(fields) or ""
    if fields.get("NoLegs"):
        return _read_legs(fields, symbol)
    if _TERMS.isdisjoint(fields) or is_strategy(symbol):
        return _spelled(symbol)
    underlying = read_underlying(fields) or underlying
    if "-" in symbol:
        return _checked_against_terms(_spelled(symbol), fields, underlying)
    # A product alone leaves the month to MaturityMonthYear.
    future = underlying if is_future(underlying) else future_in(underlying or symbol, fields)
    terms = read_terms(fields, future)
    if missing := [name for name, value in terms.items() if not value]:
        message = f"name the series in Symbol (55), or add {label(missing[0])}"
        if not any(terms[name] for name in terms if name != "UnderlyingSymbol"):
            message = f"'{symbol}' is not a series; {message}"
        raise Refused("invalid_series", message)
    return _spelled("-".join(terms.values()))


def read_underlying(fields: Fields) -> str:
    """The future or product in the underlying's fields, be they in a group or not."""
    entry = (fields.get("NoUnderlyings") or [fields])[0]
    symbol: str = entry.get("UnderlyingSymbol", NO_SYMBOL)
    symbol = "" if symbol == NO_SYMBOL else symbol.strip().upper()
    return future_in(symbol, entry, "UnderlyingMaturityMonthYear") or symbol


def future_in(symbol: str, fields: Fields, month_field: str = "MaturityMonthYear") -> str:
    """A symbol is a future, or else a product whose month is in a field. Empty if neither."""
    if is_future(symbol):
        return symbol
    month = fields.get(month_field, "")
    if not symbol or len(month) != 6:
        return ""
    return f"{symbol}{MONTH_CODES[int(month[4:]) - 1]}{month[2:4]}"


def read_terms(fields: Fields, future: str) -> dict[str, str]:
    """The five parts of a series' symbol, by the field that gives each. One not given is empty."""
    cfi, month = fields.get("CFICode", ""), fields.get("MaturityMonthYear", "")
    day = month if len(month) == 8 and month.isdecimal() else ""
    return {
        "UnderlyingSymbol": future,
        "MaturityDate": fields.get("MaturityDate", day),
        "StrikePrice": fields.get("StrikePrice", ""),
        "PutOrCall": _letter("PC", fields.get("PutOrCall"), cfi[1:2]),
        "ExerciseStyle": _letter("EA", fields.get("ExerciseStyle"), cfi[2:3]),
    }


def _checked_against_terms(series: str, fields: Fields, underlying: str) -> str:
    terms, parts = parse_series(series), series.split("-")
    future = "" if underlying == terms.future.product else underlying
    for place, (name, value) in enumerate(read_terms(fields, future).items()):
        stated = "-".join([*parts[:place], value, *parts[place + 1 :]])
        if value and _spelled(stated) != series:
            raise Refused("invalid_series", f"{label(name)} does not agree with {series}")
    # Engines put either the future's month or the option's own here.
    months = ("", month_of(terms.future), parts[1][:6])
    if fields.get("MaturityMonthYear", "")[:6] not in months:
        raise Refused("invalid_series", f"MaturityMonthYear (200) does not agree with {series}")
    return series


def _letter(letters: str, code: str | None, in_cfi: str) -> str:
    by_cfi = in_cfi if in_cfi in letters else ""
    if code and by_cfi and letters[int(code)] != by_cfi:
        raise Refused("invalid_series", "CFICode (461) does not agree with the other fields")
    return letters[int(code)] if code else by_cfi


def _read_legs(fields: Fields, symbol: str) -> str:
    parts = []
    for number, leg in enumerate(fields["NoLegs"], start=1):
        try:
            parts.append(_read_leg(leg, fields.get("OrderQty") or fields.get("LastQty")))
        except Refused as refusal:
            raise Refused(refusal.reason, f"in leg {number}, {refusal.message}") from None
    strategy = _spelled("_".join(parts))
    if is_strategy(symbol) and _spelled(symbol) != strategy:
        raise Refused("invalid_strategy", f"Symbol (55) does not agree with the legs, {strategy}")
    return strategy


def _read_leg(leg: Fields, order_quantity: str | None) -> str:
    """One part of a strategy's symbol. A hedge is a future, and its ratio is the delta."""
    side = _LEG_SIDES.get(require(leg, "LegSide"))
    if side is None:
        raise unsupported("LegSide", "must be 1 (buy) or 2 (sell)")
    ratio = require(leg, "LegRatioQty") if "LegQty" in leg else leg.get("LegRatioQty", "1")
    named = {name.removeprefix("Leg"): value for name, value in leg.items()}
    symbol, _, price = (read_symbol(named) or "").strip().upper().partition("@")
    if "-" in symbol or "StrikePrice" in named:
        forbid(leg, _LEG_PRICES)
        if "LegQty" in leg and order_quantity:
            _check_leg_quantity(leg["LegQty"], ratio, order_quantity)
        return f"{side}{ratio}:{read_instrument(named)}"
    future = future_in(symbol, named)
    if not future:
        raise Refused("invalid_strategy", "LegSymbol (600) must name a series or a future")
    price = price or leg.get("LegLastPx") or require(leg, "LegPrice")
    for name in sorted(_LEG_PRICES.intersection(leg)):
        if _spelled_price(leg[name]) != _spelled_price(price):
            raise Refused("invalid_strategy", f"{label(name)} is not the hedge's price, {price}")
    return f"{side}{ratio}:{future}@{price}"


def _check_leg_quantity(quantity: str, ratio: str, order_quantity: str) -> None:
    if Decimal(quantity) != EXACT.multiply(Decimal(ratio), Decimal(order_quantity)):
        message = "LegQty (687) must be LegRatioQty (623) times the strategy's quantity"
        raise Refused("invalid_strategy", message)


def _spelled_price(text: str) -> str:
    return text.rstrip("0").rstrip(".") if "." in text else text


def _spelled(text: str) -> str:
    try:
        return instrument_symbol(text)
    except ValueError as error:
        reason = "invalid_strategy" if is_strategy(text) else "invalid_series"
        raise Refused(reason, str(error)) from None


def month_of(future: Future) -> str:
    return f"{future.year}{future.month:02}"


@lru_cache(maxsize=4_096)
def instrument_fields(symbol: str) -> Fields:
    """A series or a strategy in full. Callers must not change the result."""
    if is_strategy(symbol):
        return {"Symbol": symbol, "SecurityType": "MLEG", "NoLegs": _leg_fields(symbol)}
    terms = parse_series(symbol)
    return {
        "Symbol": symbol,
        # The style goes here: plain FIX 4.4 has no ExerciseStyle, and would reject it.
        "CFICode": f"O{terms.right}{terms.style}FPX",
        "SecurityType": "OPT",
        "MaturityMonthYear": month_of(terms.future),
        "MaturityDate": f"{terms.expiry:%Y%m%d}",
        "PutOrCall": int(terms.right == "C"),
        "StrikePrice": terms.strike,
        "NoUnderlyings": [{"UnderlyingSymbol": str(terms.future)}],
    }


def traded_fields(symbol: str) -> Fields:
    """What a report says of the series, strategy or future that traded. Callers must copy it."""
    if is_strategy(symbol):
        return instrument_fields(symbol)
    return {"Symbol": symbol} if "-" in symbol else {"Symbol": symbol, "SecurityType": "FUT"}


def _leg_fields(symbol: str) -> list[Fields]:
    strategy = parse_strategy(symbol)
    legs = [
        {
            f"Leg{name}": value
            for name, value in instrument_fields(leg.series).items()
            if name not in ("PutOrCall", "NoUnderlyings")
        }
        | {"LegRatioQty": abs(leg.ratio), "LegSide": "1" if leg.ratio > 0 else "2"}
        for leg in strategy.legs
    ]
    if hedge := strategy.hedge:
        legs.append(
            {
                # Plain FIX 4.4 has no LegPrice in a QuoteRequest or a SecurityDefinition.
                "LegSymbol": f"{hedge.future}@{plain(hedge.price):f}",
                "LegSecurityType": "FUT",
                "LegMaturityMonthYear": month_of(parse_future(hedge.future)),
                "LegRatioQty": hedge.delta.copy_abs(),
                "LegSide": "1" if hedge.delta > 0 else "2",
            }
        )
    return legs
