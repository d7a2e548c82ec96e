from decimal import Decimal

import pytest

from flexengine.core.codec import ALL_COMMANDS, decode_json, encode, parse_command
from flexengine.core.commands import Configure
from flexengine.inputs.problems import InputError
from tests.support.desk import CALL, make_setup

ORDER = {
    "type": "place_order",
    "id": "o",
    "series": CALL,
    "side": "buy",
    "quantity": 10,
    "price": 2,
}
FACTOR = {"type": "set_risk_factor", "series": CALL}
PROTECTION = {"type": "set_protection", "product": "LE"}
REPORT = ORDER | {"type": "report_trade", "counterparty": "b"}


def test_a_json_number_never_passes_through_a_binary_float():
    text = encode(ORDER).replace(b'"price":2', b'"price":2.5000000000000000001')
    assert parse_command(decode_json(text)).price == Decimal("2.5000000000000000001")


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ([], "a command is an object"),
        ({}, "type: this field is required"),
        ({"type": "place_ordr"}, "type: unknown command; did you mean 'place_order'?"),
        ({"type": ["x"]}, "type: unknown command"),
        ({"type": "venue_stopped"}, "type: unknown command"),
        (ORDER | {"quantty": 1}, "quantty: unknown field; did you mean 'quantity'?"),
        (ORDER | {"quantity": True}, "quantity: should be a valid integer"),
        (ORDER | {"quantity": 0}, "quantity: should be greater than or equal to 1"),
        (ORDER | {"quantity": 1_000_001}, "quantity: should be less than or equal to 1000000"),
        (ORDER | {"price": 2.5}, "price: a binary float is not exact"),
        (ORDER | {"price": "NaN"}, "price: should be a decimal number"),
        (ORDER | {"series": "LEG27-20270231-230-C-A"}, "series: the expiry 20270231 is not a date"),
        (ORDER | {"id": "x" * 65}, "id: String should have at most 64 characters"),
        (ORDER | {"id": "\ud800"}, "id: should be a valid string"),
        (REPORT | {"traded_at": "2000-01-01T00:00Z"}, "traded_at: should be between 2000 and"),
        (REPORT | {"traded_at": "0001-01-01T00:00+14:00"}, "traded_at: should be between 2000 and"),
        (FACTOR | {"factor": "-0.0001"}, "factor: should be from 0 to 1"),
        (FACTOR | {"factor": "1.0001"}, "factor: should be from 0 to 1"),
        (PROTECTION | {"max_quantity": 1}, "window_seconds: this field is required"),
        (PROTECTION | {"max_delta": 1}, "window_seconds: this field is required"),
        (PROTECTION | {"window_seconds": 0}, "window_seconds: should be greater than 0"),
        ({"type": "amend_order", "id": "o", "quantity": -1}, "quantity: should be greater"),
        ({"type": "bust_trade", "trade": 0}, "trade: should be greater than or equal to 1"),
        ({"type": "mass_quote", "id": "m", "quotes": []}, "quotes: "),
        (ORDER | {"id": ""}, "id: String should have at least 1 character"),
        ({"type": "amend_order", "id": "o"}, "give a price, a quantity or both"),
        ({"type": "place_quote", "id": "q", "series": CALL, "bid": 2}, "bid and bid_quantity"),
        (
            {"type": "submit_rfq", "id": "r", "series": CALL, "quantity": 10, "price": 2},
            "side: this field is required with a price",
        ),
        (
            {"type": "mass_quote", "id": "m", "quotes": [{"series": CALL, "bidd": 2}]},
            "quotes.0.bidd: unknown field; did you mean 'bid'?",
        ),
        (
            {"type": "mass_quote", "id": "m", "quotes": [{"series": CALL}] * 2},
            "each series may appear only once",
        ),
    ],
)
def test_a_malformed_command_is_refused_by_field(command, message):
    with pytest.raises(InputError) as raised:
        parse_command(command)
    assert message in str(raised.value)


@pytest.mark.parametrize(
    "command",
    [
        ORDER | {"id": "x" * 64, "quantity": 1_000_000},
        REPORT | {"traded_at": "2000-01-01T00:00"},
        REPORT | {"traded_at": "2099-12-31T23:59"},
        {"type": "amend_order", "id": "o", "quantity": 0},
    ],
)
def test_a_value_at_its_bound_is_taken(command):
    assert parse_command(command).type == command["type"]


@pytest.mark.parametrize("text", [b"{", b"\xff", b"[" * 100_000, b"1e99999999999999999999999"])
def test_what_is_not_json_is_refused(text):
    with pytest.raises(InputError, match="not valid JSON"):
        decode_json(text)


def test_commands_come_back_from_their_encoding():
    skipped_hour = parse_command(REPORT | {"traded_at": "2027-03-14T02:30"})
    for command in (parse_command(ORDER), skipped_hour, Configure(setup=make_setup(seed=2**127))):
        again = parse_command(decode_json(encode(command)), ALL_COMMANDS)
        assert (again, encode(again)) == (command, encode(command))
