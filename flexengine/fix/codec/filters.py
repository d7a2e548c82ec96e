"""Choosing many instruments at once, for a mass cancel, a list or a subscription.

Every field that could narrow the choice is either applied or refused, and never passed over.
"""

from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from flexengine.contracts.prices import plain
from flexengine.contracts.strategies import is_strategy, parse_strategy
from flexengine.contracts.symbols import parse_series
from flexengine.fix.codec.decoding import Fields, Message, tag_label
from flexengine.fix.codec.instruments import (
    NO_SYMBOL,
    future_in,
    is_future,
    is_instrument,
    month_of,
    read_instrument,
    read_symbol,
    read_terms,
    read_underlying,
)
from flexengine.fix.codec.refusals import Refused, unsupported
from flexengine.fix.codec.values import check_units

# A property and its value, such as ("future", "LEG27").
Condition = tuple[str, str]

# The other fields with which FIX 4.4 describes an instrument, an underlying or a trading session:
# descriptions, other ids, and the terms of bonds and loans. The venue has nothing to match them to.
_UNSUPPORTED_TAGS = frozenset(
    (65, 106, 107, 206, 231, 239, 240, 255, 349, 351, 455, 543, 625, 667, 668, 691, 762, 788, 869)
).union(
    (306, 307, 312, 315, 316, 317, 363, 365, 435, 436, 458, 462, 542, 763, 810, 898),
    *(range(223, 229), range(241, 248), (256,), range(470, 473), range(592, 596)),
    *(range(865, 869), range(871, 880), range(882, 887), (888, 889), range(913, 920)),
)
_COMMODITY = "2"


class InstrumentFilter(NamedTuple):
    """It matches the instruments that meet all of its conditions, and with none, every one.

    A strategy matches if one of its options does, though its symbol and its type are its own.
    """

    conditions: frozenset[Condition] = frozenset()

    def matches(self, symbol: str) -> bool:
        return any(self.conditions <= properties for properties in _properties(symbol))

    def also(self, other: "InstrumentFilter") -> "InstrumentFilter":
        return InstrumentFilter(self.conditions | other.conditions)

    def named(self, *properties: str) -> list[str]:
        """The values that it asks for, in any of these properties."""
        return sorted(value for name, value in self.conditions if name in properties)


def read_filter(fields: Fields) -> InstrumentFilter:
    """From a message or a group's entry: the instrument, its underlying and its trading session."""
    conditions = {*_instrument_conditions(fields), *_underlying_conditions(fields)}
    check_units(fields)
    if session := fields.get("TradingSessionID"):
        conditions.add(("product", session.strip().upper()))
    return InstrumentFilter(frozenset(conditions))


def check_passes_nothing_over(message: Message) -> None:
    """For a request that may choose more than the instruments that it names in full."""
    for tag, _ in message.pairs:
        if tag in _UNSUPPORTED_TAGS:
            text = f"{tag_label(tag)} cannot choose among instruments; leave it out"
            raise Refused("unsupported", text)


def _instrument_conditions(fields: Fields) -> Iterator[Condition]:
    symbol, underlying = (read_symbol(fields) or "").strip().upper(), read_underlying(fields)
    if is_instrument(symbol) or fields.get("NoLegs"):
        yield "symbol", read_instrument(fields)
        return
    future = underlying if is_future(underlying) else future_in(symbol or underlying, fields)
    terms = read_terms(fields, future)
    if all(terms.values()):
        yield "symbol", read_instrument(fields)
        return
    if symbol:
        yield _scope(symbol)
    if future:
        yield "future", future
    if month := fields.get("MaturityMonthYear"):
        if "w" in month:
            raise unsupported("MaturityMonthYear", "cannot name a week; use MaturityDate (541)")
        yield "maturity", month
    if terms["MaturityDate"]:
        yield "maturity", terms["MaturityDate"]
    if terms["StrikePrice"]:
        yield "strike", f"{plain(Decimal(terms['StrikePrice'])):f}"
    for name, field in (("right", "PutOrCall"), ("style", "ExerciseStyle")):
        if terms[field]:
            yield name, terms[field]
    if kind := fields.get("SecurityType"):
        yield "type", kind
    if (category := fields.get("CFICode", "X")[0]) != "X":
        yield "category", category
    if fields.get("Product", _COMMODITY) != _COMMODITY:
        yield "asset class", fields["Product"]


def _underlying_conditions(fields: Fields) -> Iterator[Condition]:
    entries = fields.get("NoUnderlyings") or [fields]
    if len(entries) > 1:
        raise unsupported("NoUnderlyings", "must be 1")
    entry = entries[0]
    if underlying := read_underlying(entry):
        yield _scope(underlying)
    if entry.get("UnderlyingSymbol", NO_SYMBOL) == NO_SYMBOL and "UnderlyingSecurityID" in entry:
        yield _scope(entry["UnderlyingSecurityID"].strip().upper())
    if month := entry.get("UnderlyingMaturityMonthYear"):
        yield "futures month", month[:6]
    if kind := entry.get("UnderlyingSecurityType"):
        yield "underlying type", kind
    if (category := entry.get("UnderlyingCFICode", "X")[0]) != "X":
        yield "underlying category", category


def _scope(symbol: str) -> Condition:
    if is_instrument(symbol):
        return "symbol", read_instrument({"Symbol": symbol})
    return "future" if is_future(symbol) else "product", symbol


@lru_cache(maxsize=8_192)
def _properties(symbol: str) -> tuple[frozenset[Condition], ...]:
    """The conditions that an instrument meets: one set for each option in it."""
    if not is_strategy(symbol):
        return (frozenset((("symbol", symbol), ("type", "OPT"), *_series_properties(symbol))),)
    return tuple(
        frozenset((("symbol", symbol), ("type", "MLEG"), *_series_properties(leg.series)))
        for leg in parse_strategy(symbol).legs
    )


def _series_properties(series: str) -> list[Condition]:
    terms = parse_series(series)
    return [
        ("product", terms.future.product),
        ("future", str(terms.future)),
        ("futures month", month_of(terms.future)),
        # MaturityMonthYear may hold the future's month, the option's month or the option's day.
        ("maturity", month_of(terms.future)),
        ("maturity", f"{terms.expiry:%Y%m}"),
        ("maturity", f"{terms.expiry:%Y%m%d}"),
        ("strike", f"{terms.strike:f}"),
        ("right", terms.right),
        ("style", terms.style),
        ("category", "O"),
        ("underlying type", "FUT"),
        ("underlying category", "F"),
    ]
