from datetime import date, datetime
from decimal import Decimal

import msgspec
import pytest
from msgspec import inspect

from flexengine.contracts.times import in_chicago
from flexengine.core import events
from flexengine.core.codec import EVENTS
from flexengine.replay import describe
from flexengine.replay.descriptions import sentence

NOW = in_chicago(datetime(2027, 1, 12, 8, 50))
SAMPLES = {
    inspect.StrType: "a\x1b[2J\n{b}[c]",
    inspect.IntType: 3,
    inspect.BoolType: True,
    inspect.DecimalType: Decimal("2.5"),
    inspect.DateType: date(2027, 1, 12),
    inspect.DateTimeType: NOW,
}


def sample(kind):
    if isinstance(kind, inspect.UnionType):
        return sample(kind.types[0])
    if isinstance(kind, inspect.Metadata):
        return sample(kind.type)
    if isinstance(kind, inspect.ListType | inspect.VarTupleType):
        return [sample(kind.item_type)]
    if isinstance(kind, inspect.StructType):
        return kind.cls(**{field.name: sample(field.type) for field in kind.fields})
    return kind.values[0] if isinstance(kind, inspect.LiteralType) else SAMPLES[type(kind)]


@pytest.mark.parametrize("name", EVENTS)
def test_every_event_is_one_safe_line_with_or_without_its_optional_fields(name):
    fields = inspect.type_info(EVENTS[name]).fields
    for given in (fields, [field for field in fields if field.required]):
        event = EVENTS[name](**{field.name: sample(field.type) for field in given})
        assert sentence(event), "add a sentence to flexengine/replay/descriptions.py"
        line = describe(event)
        assert line.isprintable()
        assert not any(slip in line for slip in ("None", "  ", "()", " ,", " :"))
        assert line == line.strip()


def test_a_trade_names_whom_its_audience_may_know():
    trade = events.Trade(1, NOW, 7, "S", Decimal("2.5"), 20, Decimal("20000.00"), "book")
    assert describe(trade) == "Trade 7: 20 S at 2.5, premium $20,000.00"
    assert describe(msgspec.structs.replace(trade, seller="mm1", source="opening")) == (
        "Trade 7: 20 S at 2.5, sold by mm1, premium $20,000.00 (at the opening)"
    )


def test_an_event_with_no_sentence_is_shown_by_its_fields():
    class CowCounted(events.Event):
        cows: int
        note: str | None = None

    assert describe(CowCounted(1, NOW, 40)) == "cow_counted cows=40"


def test_signed_quantities_are_long_or_short():
    assert describe(events.Expired(1, NOW, "mm1", "S", -5)) == "mm1's short 5 S expired"
