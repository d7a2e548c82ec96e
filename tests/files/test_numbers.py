import struct
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from flexengine.files.numbers import Numbers, on_grid

TICK = Decimal("0.025")


@pytest.mark.parametrize(
    "text",
    ["1250.5", "1,250.50", "1.250,5", "1 250,5", "1'250.5", "1250,5", "1.2505E+03", "$1250.5"],
)
def test_spellings_of_one_number(text):
    assert Numbers([text], ",").readings(text) == [Decimal("1250.5")]


@pytest.mark.parametrize(
    ("text", "others", "separator", "readings"),
    [
        ("1,250", ["230.5"], ",", ["1250", "1.250"]),
        ("1,250", ["230,5"], "\t", ["1.250"]),
        ("1,250", [], ";", ["1.250"]),
        ("1.250", ["230,5"], ";", ["1250", "1.250"]),
        ("1.250", [], ";", ["1.250"]),
        ("0,250", [], ",", ["0.250"]),
    ],
)
def test_three_digits_after_a_mark_follow_the_rest_of_the_file(text, others, separator, readings):
    assert list(map(str, Numbers([text, *others], separator).readings(text))) == readings


@pytest.mark.parametrize("text", ["", ".", "1.2.3", "12,34,5", "NaN", "inf", "1e99", "2 3", "1_0"])
def test_what_is_no_number(text):
    with pytest.raises(ValueError, match="is not a number"):
        Numbers([], ",").readings(text)


@settings(derandomize=True, database=None, deadline=None)
@given(st.integers(200, 40_000))
def test_single_precision_is_noise_and_a_thousandth_is_not(ticks):
    price = ticks * TICK
    (single,) = struct.unpack("f", struct.pack("f", float(price)))
    assert on_grid(Decimal(repr(single)), TICK) == price
    assert on_grid(Decimal(f"{single:.6f}"), TICK) == price
    assert on_grid(price - Decimal("0.001"), TICK) is None
