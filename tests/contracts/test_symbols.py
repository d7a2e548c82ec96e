from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from flexengine.contracts.prices import in_dollars, parse_price
from flexengine.contracts.symbols import parse_series, series_symbol

NEAR_MISS = r"[A-Za-z]{1,4}[0-9]{1,3}-[0-9]{7,9}-[0-9.e+]{0,12}-[CPcpX]-[AEaeX]"
SYMBOL = r"(le|LBS)[gH][0-9]{2}-20[0-9]{2}0[1-9]1[0-9]-[0-9]{1,4}(\.[0-9]{0,4})?-[cP]-[aE]"


def test_a_symbol_has_one_spelling():
    assert series_symbol(" leg27-20270120-0230.500-c-e") == "LEG27-20270120-230.5-C-E"
    assert series_symbol("LBSH27-20270226-1000.0-P-A") == "LBSH27-20270226-1000-P-A"


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.text() | st.from_regex(NEAR_MISS, fullmatch=True) | st.from_regex(SYMBOL, fullmatch=True))
def test_any_text_is_a_symbol_that_reads_back_or_a_clear_error(text):
    try:
        terms = parse_series(text)
    except ValueError as error:
        message = str(error)
    else:
        assert parse_series(str(terms)) == terms
        return
    assert message.isprintable()
    assert any(word in message for word in ("series", "future", "expiry", "strike"))


@pytest.mark.parametrize(
    ("value", "text"),
    [("2.50", "2.5"), (230, "230"), (Decimal("1E+3"), "1000"), ("-0.0", "0"), (".05", "0.05")],
)
def test_prices_are_exact_and_plain(value, text):
    assert str(parse_price(value)) == text


@pytest.mark.parametrize(
    "value", [2.5, True, None, "", "1_0", "٢", "inf", "1e9", "1e-21", "12345678", Decimal("NaN")]
)
def test_what_is_not_an_exact_price_of_sane_size_is_refused(value):
    with pytest.raises(ValueError, match=r"decimal number|not exact|at most"):
        parse_price(value)


def test_dollars_are_written_to_the_cent_and_never_rounded():
    amounts = [str(in_dollars(Decimal(text))) for text in ("5.5", "-0", "0.1250")]
    assert amounts == ["5.50", "0.00", "0.125"]


def test_the_longest_price_is_taken():
    longest = "9999999." + "9" * 20
    assert str(parse_price(longest)) == longest


def test_an_expiry_lies_in_the_century_that_two_digits_can_name():
    for expiry in ("20000101", "20991231"):
        assert f"{parse_series(f'LEG27-{expiry}-230-C-A').expiry:%Y%m%d}" == expiry
    for expiry in ("19991231", "21000101"):
        with pytest.raises(ValueError, match=f"the expiry {expiry} is not between 2000 and 2099"):
            parse_series(f"LEG27-{expiry}-230-C-A")
