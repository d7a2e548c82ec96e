"""The shape of a scenario file. Validating takes a `Context`; the JSON Schema comes from here."""

import operator
import types
import typing
from collections.abc import Callable
from datetime import date, datetime
from decimal import Decimal
from functools import cache, reduce
from typing import Annotated, Any, Literal, Self

import msgspec
from pydantic import (
    BeforeValidator,
    Field,
    PlainValidator,
    ValidationInfo,
    WithJsonSchema,
    create_model,
    model_validator,
)

from flexengine.contracts.prices import Price
from flexengine.contracts.product import Data
from flexengine.contracts.strategies import instrument_symbol, is_strategy
from flexengine.contracts.symbols import future_symbol, parse_series, series_symbol
from flexengine.core.commands import Factor
from flexengine.core.setup import AccountSetup, Name, Setup
from flexengine.core.views import BookView, LimitView, SeriesView, ValueView
from flexengine.replay.values import any_symbol, parse_day, parse_moment, resolve, with_legs_named
from flexengine.settings import MarketSettings

_TEXT = WithJsonSchema({"type": "string"})


def _symbol(spell: Callable[[str], str]) -> PlainValidator:
    def validate(value: object, info: ValidationInfo) -> str:
        return resolve(value, info.context.symbols if info.context else {}, spell)

    return PlainValidator(validate)


def _moment(value: object, info: ValidationInfo) -> datetime:
    assert info.context is not None
    return parse_moment(value, info.context.now)


def _option_month(text: str) -> str:
    if text.count("-") != 1:
        raise ValueError("should be a future and an expiry, as in LEG27-20270205")
    terms = parse_series(f"{text}-1-C-A")
    return f"{terms.future}-{terms.expiry:%Y%m%d}"


def _position_symbol(text: str) -> str:
    if is_strategy(text):
        raise ValueError("a position is held in a strategy's legs, so name those")
    return any_symbol(text)


def _or_empty(value: object) -> object:
    return {} if value is None else value


def _legs_named(symbols: object) -> object:
    """One entry of `symbols` may be a strategy whose legs are other entries."""
    if not isinstance(symbols, dict):
        return _or_empty(symbols)
    return {
        name: with_legs_named(text, symbols) if isinstance(text, str) else text
        for name, text in symbols.items()
    }


def _or_one(value: object) -> object:
    return [] if value is None else [value] if isinstance(value, str) else value


SeriesName = Annotated[str, _symbol(series_symbol), _TEXT]
InstrumentName = Annotated[str, _symbol(instrument_symbol), _TEXT]
FutureName = Annotated[str, _symbol(future_symbol), _TEXT]
PositionName = Annotated[str, _symbol(_position_symbol), _TEXT]
AnyName = Annotated[str, _symbol(any_symbol), _TEXT]
OptionMonth = Annotated[str, _symbol(_option_month), _TEXT]
WrittenDay = Annotated[date, PlainValidator(parse_day), _TEXT]
WrittenMoment = Annotated[datetime, PlainValidator(_moment), _TEXT]
# Unlike a price, a premium in dollars can run to many digits.
Amount = Annotated[Decimal, Field(max_digits=60), WithJsonSchema({"type": ["string", "number"]})]
MayBeEmpty = BeforeValidator(_or_empty)

_WRITTEN: dict[object, object] = {Decimal: Amount, date: WrittenDay, datetime: WrittenMoment}
_SYMBOL_FIELDS: dict[str, object] = {
    "series": InstrumentName,
    "future": FutureName | None,
    "hedge_future": FutureName | None,
}


@cache
def partial(struct: type[msgspec.Struct], *without: str) -> type[Data]:
    """A model of any of an event's or a view's fields, for checking only those given."""
    fields: dict[str, Any] = {
        field.name: (_SYMBOL_FIELDS.get(field.name) or _written(field.type), None)
        for field in msgspec.structs.fields(struct)
        if field.name not in without
    }
    return create_model(f"Expected{struct.__name__}", __base__=Data, **fields)


def _written(annotation: Any) -> Any:
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin in (types.UnionType, typing.Union):
        return reduce(operator.or_, map(_written, arguments))
    if origin in (list, tuple, dict):
        return origin[tuple(map(_written, arguments))]
    if origin is Annotated:
        return _written(arguments[0])
    if isinstance(annotation, type) and issubclass(annotation, msgspec.Struct):
        return partial(annotation)
    return _WRITTEN.get(annotation, annotation)


ExpectedBook: Any = partial(BookView, "series")
ExpectedSeries: Any = partial(SeriesView, "series")
ExpectedValue: Any = partial(ValueView, "series", "legs")
ExpectedLimit: Any = partial(LimitView, "owner", "future")


class ExpectedStrikes(Data):
    lowest: Amount | None = None
    highest: Amount | None = None
    count: int = 0


class StateChecks(Data):
    """What the venue should hold after a step. Each checks only what it names."""

    positions: dict[Name, dict[PositionName, int]] = Field({}, description="By account and symbol.")
    book: dict[InstrumentName, ExpectedBook] = Field({}, description="Price and size, best first.")
    series: dict[SeriesName, ExpectedSeries] = Field({}, description="A series' state.")
    values: dict[InstrumentName, ExpectedValue] = Field({}, description="The venue's values.")
    strikes: dict[OptionMonth, ExpectedStrikes] = Field(
        {}, description="The listed strikes, by future and expiry: LEG27-20270205."
    )
    limits: dict[Name, dict[FutureName, ExpectedLimit]] = Field(
        {}, description="Futures equivalents, by owner and future."
    )


class Market(Data):
    """Settings and accounts: `venue` and `accounts`, or else a whole `setup`."""

    venue: Annotated[MarketSettings, MayBeEmpty] = Field(
        default_factory=MarketSettings, description="Settings, as in a venue file."
    )
    accounts: Annotated[dict[Name, Annotated[AccountSetup, MayBeEmpty]], MayBeEmpty] = Field(
        {}, description="Roles, owners and clearing members. Any other name is a trader."
    )
    setup: Setup | None = Field(None, description="Every product, holiday and account, in full.")

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.setup is not None and self.model_fields_set & {"venue", "accounts"}:
            raise ValueError("`setup` holds everything, so leave out `venue` and `accounts`")
        return self


class SettlementSource(Data):
    """A settlement file, with whatever it does not say for itself."""

    file: Annotated[str, Field(min_length=1)] = Field(description="Relative to the scenario.")
    contract: FutureName | None = Field(None, description="For a file of one future's prices.")
    date_order: Literal["dmy", "mdy"] | None = None
    date: WrittenDay | None = Field(None, description="The one day to take.")


class Naming(Data):
    """What the rest of a file's values depend on."""

    date: WrittenDay = Field(description="The venue starts at midnight on this day.")
    symbols: Annotated[dict[Name, AnyName], BeforeValidator(_legs_named)] = Field(
        {}, description="Short names for series, strategies and futures."
    )


class Header(Market, Naming):
    """A flexengine scenario."""

    name: str | None = Field(None, description="What the scenario shows.")
    rules: Annotated[tuple[str, ...], BeforeValidator(_or_one)] = Field(
        (), description="The rule numbers that it shows."
    )
    start: WrittenMoment | None = Field(None, description="A later start than midnight.")
    snapshot: str | None = Field(None, description="An engine's state, to carry on from.")
    settlements: Annotated[dict[FutureName, Price], MayBeEmpty] = Field(
        {}, description="The previous business day's, or the path of a settlement file."
    )
    risk_factors: Annotated[dict[SeriesName, Factor], MayBeEmpty] = Field(
        {}, description="The previous business day's."
    )
    steps: list[Any]

    @model_validator(mode="after")
    def _snapshot_stands_alone(self) -> Self:
        given = sorted(self.model_fields_set & {"venue", "accounts", "setup", "start"})
        if self.snapshot is not None and given:
            raise ValueError(f"`snapshot` holds everything, so leave out `{given[0]}`")
        return self
