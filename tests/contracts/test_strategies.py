from decimal import Decimal

import pytest

from flexengine.contracts.strategies import (
    Hedge,
    Leg,
    Strategy,
    instrument_symbol,
    parse_strategy,
)

PUT = "LEJ27-20270312-225-P-E"
CALL = "LEJ27-20270312-240-C-E"
FENCE = f"B1:{PUT}_S1:{CALL}"


def test_legs_in_any_order_and_case_have_one_spelling():
    assert instrument_symbol(f"s1.0:{CALL.lower()}_b1:LEJ27-20270312-225.00-P-E") == FENCE
    assert instrument_symbol(f"b0.350:lej27@232.0_B1:{PUT}") == f"B1:{PUT}_B0.35:LEJ27@232"


def test_legs_sort_by_month_expiry_strike_right_and_style():
    series = [
        "LEZ26-20261204-240-P-E",
        "LEG27-20270120-240-P-E",
        "LEG27-20270121-99-P-E",
        "LEG27-20270121-100-C-A",
        "LEG27-20270121-100-C-E",
        "LEG27-20270121-100-P-A",
    ]
    backwards = "_".join(f"B1:{each}" for each in reversed(series))
    assert [leg.series for leg in parse_strategy(backwards).legs] == series


def test_the_standard_form_buys_its_first_leg_in_lowest_terms():
    hedge = Hedge(Decimal("-0.7"), "LEJ27", Decimal(232))
    standard, multiple = Strategy((Leg(4, CALL), Leg(-2, PUT)), hedge).standard_form()
    assert str(standard) == f"B1:{PUT}_S2:{CALL}_B0.35:LEJ27@232"
    assert multiple == -2


@pytest.mark.parametrize(("quantity", "futures"), [(10, 4), (30, 11), (12, 4), (13, 5)])
def test_a_hedge_is_rounded_half_up(quantity, futures):
    for delta in ("0.35", "-0.35"):
        assert Hedge(Decimal(delta), "LEJ27", Decimal(232)).futures(quantity) == futures


@pytest.mark.parametrize(
    ("symbol", "cause"),
    [
        (f"B1:{PUT}", "is alone"),
        (f"B21:{PUT}_S1:{CALL}", f"B21:{PUT} has a bad ratio"),
        (f"B1:{PUT}_S0:{CALL}", f"S0:{CALL} has a bad ratio"),
        (f"B1.5:{PUT}_S1:{CALL}", f"B1.5:{PUT} has a bad ratio"),
        (f"B1:{PUT}_S2:{PUT}", f"{PUT} is there twice"),
        (f"B1:{PUT}_B0.3:HEJ27@85", "B0.3:HEJ27@85 is not in LE"),
        (f"B1:{PUT}_B35:LEJ27@232", "bad delta"),
        (f"B1:{PUT}_B0.00001:LEJ27@232", "bad delta"),
        (f"B1:{PUT}_B0.3:LEJ27@232_B0.3:LEM27@232", "second hedge"),
        ("_".join(f"B1:LEJ27-20270312-{n}-P-E" for n in range(200, 221)), "220-P-E is one leg too"),
    ],
)
def test_an_unlawful_strategy_has_a_spelling_and_an_error_that_names_the_leg(symbol, cause):
    assert instrument_symbol(symbol) == symbol
    with pytest.raises(ValueError, match=cause):
        parse_strategy(symbol)


@pytest.mark.parametrize(
    ("symbol", "cause"),
    [
        (f"B1:{PUT}_X1:{CALL}", "in the leg 'X1:LEJ27"),
        (f"B1:{PUT}_B0.35:LEJ27", "needs its futures price"),
        (f"B1:{PUT}_S1:LEJ27-20271332-240-C-E", "is not a date"),
    ],
)
def test_text_that_is_no_strategy_says_what_to_write(symbol, cause):
    with pytest.raises(ValueError, match=cause):
        instrument_symbol(symbol)
