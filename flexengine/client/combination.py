"""A strategy in its user's own terms, and the translation to the venue's standard form.

The venue keeps one book for each strategy, in which the first leg is bought and the ratios are in
lowest terms. A user who buys a call and sells a lower put is therefore a seller in that book, and
the price has the opposite sign there. `Combination` does that arithmetic in both directions.
"""

import operator
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar

import msgspec

from flexengine.client.symbols import future_of
from flexengine.contracts.prices import EXACT, MAX_DECIMAL_PLACES, parse_price, plain
from flexengine.contracts.strategies import Hedge, Leg, Strategy, parse_strategy
from flexengine.contracts.symbols import future_symbol, parse_series
from flexengine.core.commands import Side
from flexengine.core.events import Event
from flexengine.core.views import BookView, ValueView
from flexengine.inputs.problems import InputError, Problem

Number = Decimal | str | int

_Event = TypeVar("_Event", bound=Event)

_SIDES = ("side", "aggressor")
_QUANTITIES = ("quantity", "remaining", "bid_quantity", "ask_quantity")
_PRICES = ("price", "limit", "bid", "ask")
_SCALED_VALUES = ("value", "premium", "delta", "gamma", "vega", "theta")
_BUYERS_FIELDS = ("bid", "bid_quantity", "buyer", "buy_id", "buy_order")
_SELLERS_FIELDS = ("ask", "ask_quantity", "seller", "sell_id", "sell_order")
_REVERSED_FIELDS = dict(
    zip(_BUYERS_FIELDS + _SELLERS_FIELDS, _SELLERS_FIELDS + _BUYERS_FIELDS, strict=True)
)
_OTHER_SIDE: dict[Side, Side] = {"buy": "sell", "sell": "buy"}


@dataclass(frozen=True)
class Combination:
    """Legs, and perhaps a futures hedge, as the user who buys them would hold them.

    Make one with a function of `flexengine.client.strategies`. `str()` says it in words.
    """

    legs: tuple[Leg, ...]
    hedge: Hedge | None = None
    # The venue's one symbol for it. A lone option's is its series.
    symbol: str = field(init=False)
    # How many of the venue's strategy make one of this. It is negative if this is the reverse.
    multiple: int = field(init=False)

    def __post_init__(self) -> None:
        if not self.legs:
            raise InputError("a strategy needs at least one option")
        standard, multiple = Strategy(self.legs, self.hedge).standard_form()
        symbol = standard.legs[0].series
        if len(self.legs) > 1 or self.hedge is not None:
            symbol = str(standard)
            try:
                parse_strategy(symbol)
            except ValueError as error:
                raise InputError(str(error)) from None
        object.__setattr__(self, "symbol", symbol)
        object.__setattr__(self, "multiple", multiple)

    def __str__(self) -> str:
        parts = [_describe_leg(leg) for leg in self.legs]
        if (hedge := self.hedge) is not None:
            futures = f"{hedge.delta.copy_abs():f} {hedge.future} futures"
            parts.append(f"{'buy' if hedge.delta > 0 else 'sell'} {futures} at {hedge.price:f}")
        return "; ".join(parts)

    @property
    def own_symbol(self) -> str:
        """A symbol for it as it stands, which `from_symbol` and the command line take."""
        is_series = self.multiple == 1 and len(self.legs) == 1 and self.hedge is None
        return self.symbol if is_series else str(Strategy(self.legs, self.hedge))

    def hedged(self, delta: Number, price: Number, *, future: str | None = None) -> "Combination":
        """The same options with `delta` futures at `price`. A negative delta sells the futures.

        The future is by default the one under the first leg.
        """
        try:
            name = future_symbol(future or future_of(self.legs[0].series))
        except ValueError as error:
            raise InputError(Problem(("future",), str(error))) from None
        hedge = Hedge(read_number("delta", delta), name, read_number("price", price))
        return replace(self, hedge=hedge)

    def fields(self, **own: Any) -> dict[str, Any]:
        """A command's fields for the venue, `series` included, from those in the user's terms.

        For example, `client.submit_rfq(id="r1", **fence.fields(side="buy", quantity=20))`. It
        translates sides, quantities, prices, limits, bids and asks, and passes on any other field.
        """
        return {"series": self.symbol, **self.translate(**own)}

    def translate(self, **own: Any) -> dict[str, Any]:
        """The same as `fields` with no `series`, for `execute_rfq` and `amend_order`."""
        standard: dict[str, Any] = {}
        for name, value in own.items():
            key = _REVERSED_FIELDS.get(name, name) if self.multiple < 0 else name
            standard[key] = None if value is None else self._standard_field(name, value)
        return standard

    def own_side(self, side: Side) -> Side:
        """The user's side, from the side in the venue's book. It also works the other way."""
        return _OTHER_SIDE.get(side, side) if self.multiple < 0 else side

    def own_price(self, price: Decimal) -> Decimal:
        """The price of one of this, from a price in the venue's book."""
        return plain(EXACT.multiply(price, self.multiple))

    def own_quantity(self, quantity: int) -> int | Fraction:
        """How many of this a quantity in the venue's book makes. It may be part of one."""
        own = Fraction(quantity, abs(self.multiple))
        return own.numerator if own.denominator == 1 else own

    def own_book(self, book: BookView) -> BookView:
        """The venue's book in the user's terms, with quantities rounded down to whole ones."""
        size = abs(self.multiple)
        bids, asks = (
            [(self.own_price(price), quantity // size) for price, quantity in levels]
            for levels in ((book.bids, book.asks) if self.multiple > 0 else (book.asks, book.bids))
        )
        opening = book.indicative_price
        return msgspec.structs.replace(
            book,
            series=self.own_symbol,
            bids=bids,
            asks=asks,
            indicative_price=None if opening is None else self.own_price(opening),
            indicative_quantity=book.indicative_quantity // size,
        )

    def own_value(self, value: ValueView) -> ValueView:
        """The venue's value, Greeks and band for one of this. Each leg's own stay as they are."""
        own: dict[str, Any] = {"series": self.own_symbol}
        for name in _SCALED_VALUES:
            own[name] = EXACT.plus(EXACT.multiply(getattr(value, name), self.multiple))
        if value.band_low is not None and value.band_high is not None:
            ends = map(self.own_price, (value.band_low, value.band_high))
            own["band_low"], own["band_high"] = sorted(ends)
        return msgspec.structs.replace(value, **own)

    def own_event(self, event: _Event) -> _Event:
        """A copy of an event about this strategy, in the user's terms. Any other is unchanged."""
        if self.multiple == 1 or getattr(event, "series", None) != self.symbol:
            return event
        own: dict[str, Any] = {}
        for name, value in msgspec.structs.asdict(event).items():
            key = _REVERSED_FIELDS.get(name, name) if self.multiple < 0 else name
            own[key] = None if value is None else self._own_field(name, value)
        own["series"] = self.own_symbol
        return type(event)(**own)

    def _own_field(self, name: str, value: Any) -> Any:
        if name in _SIDES:
            return self.own_side(value)
        if name in _QUANTITIES:
            return self.own_quantity(value)
        if name == "premium" and self.multiple < 0:
            return EXACT.minus(value)
        return self.own_price(value) if name in _PRICES else value

    def _standard_field(self, name: str, value: Any) -> Any:
        if name in _SIDES:
            return self.own_side(value)
        if name in _QUANTITIES:
            return read_integer(name, value) * abs(self.multiple)
        if name not in _PRICES:
            return value
        price = Fraction(read_number(name, value)) / self.multiple
        if 10**MAX_DECIMAL_PLACES % price.denominator:
            size = abs(self.multiple)
            message = f"should divide by {size}, since this is {size} of the venue's strategy"
            raise InputError(Problem((name,), message))
        return plain(EXACT.divide(price.numerator, price.denominator))


def read_number(name: str, value: object) -> Decimal:
    try:
        return parse_price(value)
    except ValueError as error:
        raise InputError(Problem((name,), str(error))) from None


def read_integer(name: str, value: Any) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise InputError(Problem((name,), "should be a whole number"))
    return operator.index(value)


def _describe_leg(leg: Leg) -> str:
    terms = parse_series(leg.series)
    style = "American" if terms.style == "A" else "European"
    right = ("call" if terms.right == "C" else "put") + ("" if abs(leg.ratio) == 1 else "s")
    option = f"{abs(leg.ratio)} {terms.future} {terms.strike:f} {style} {right}"
    return f"{'buy' if leg.ratio > 0 else 'sell'} {option} expiring {terms.expiry}"
