"""The fast decoder gives exactly what pydantic gives, or declines."""

import dataclasses
import json

import msgspec
import pytest

from flexengine.core.codec import decode_commands, decode_json, encode, parse_command
from flexengine.inputs.problems import InputError
from tests.support.desk import CALL

SIDES = {"bid": "2.50", "bid_quantity": 10, "ask": 3, "ask_quantity": 20}
QUOTE = {"series": CALL.lower(), **SIDES}
SAMPLES = [
    {"type": "place_order", "id": "o", "series": CALL, "side": "buy", "quantity": 10, "price": 2.5},
    {"type": "amend_order", "id": "o", "price": "2.5", "quantity": 0},
    {"type": "cancel_order", "id": "é" * 64, "request_id": "r", "account": "a"},
    {"type": "place_quote", "id": "q", "post_only": True, **QUOTE},
    {"type": "mass_quote", "id": "q", "quotes": [QUOTE, {"series": CALL.replace("-C-", "-P-")}]},
]
# Each is tried in every field, as JSON text.
VALUES = [
    *("null", "true", "false", "0", "1", "-1", "10", "10.0", "2.50", "1e2", "1e400", "1000001"),
    *("9" * 30, "0." + "1" * 21, '""', '"10"', '" 2.5"', '"1_0"', '"NaN"', '"-0"', '"ioc"'),
    *('"sell"', '"BUY"', '"true"', '"\\ud800"', '"\\u0000"', f'"{"x" * 65}"', f'"{CALL} "'),
    *(f'"B1:{CALL}_s1:{CALL}"', "[]", "[1]", "{}", json.dumps([QUOTE, QUOTE]), json.dumps([QUOTE])),
]


def by_pydantic(text):
    try:
        return [parse_command(decode_json(text))]
    except InputError:
        return None


def variants(fields, names):
    for name in [*names, "unknown"]:
        yield json.dumps({key: value for key, value in fields.items() if key != name})
        for value in VALUES:
            yield json.dumps(fields | {name: "?"}).replace('"?"', value)


def check_agreement(text):
    fast, slow = decode_commands(text), by_pydantic(text)
    assert fast == slow, text
    # Equal prices may be written differently, and the journal must get the same bytes.
    assert encode(fast) == encode(slow), text


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample["type"])
def test_it_agrees_with_pydantic_on_every_value_of_every_field(sample):
    names = [
        field.name for field in dataclasses.fields(parse_command(decode_json(json.dumps(sample))))
    ]
    for text in variants(sample, names):
        check_agreement(text)


def test_it_agrees_on_every_field_of_a_mass_quotes_rows():
    for row in variants(QUOTE, QUOTE):
        check_agreement(f'{{"type": "mass_quote", "id": "q", "quotes": [{row}]}}')


def test_it_takes_a_list_and_makes_real_frozen_commands():
    commands = decode_commands(msgspec.Raw(json.dumps(SAMPLES)))
    assert [each.type for each in commands] == [sample["type"] for sample in SAMPLES]
    with pytest.raises(dataclasses.FrozenInstanceError):
        commands[0].quantity = 1


@pytest.mark.parametrize(
    "text",
    [
        '[{"type": "cancel_all"}]',
        "[[]]",
        "7",
        "{",
        pytest.param("[" * 100_000, id="deep"),
        b'"\xff"',
    ],
)
def test_it_declines_other_commands_and_what_is_no_command(text):
    assert decode_commands(text) is None
