import pytest

from flexengine.inputs.problems import suggest

NAMES = ["cancel_order", "cancel_rfq", "place_order", "place_quote", "ask_quantity", "bid_quantity"]


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("cancel_quote", "cancel_order"),
        ("offer_quantity", "ask_quantity"),
        ("Offer_Size", "ask_quantity"),
        ("new_quote", "place_quote"),
        ("withdraw_request", "cancel_rfq"),
        ("place_ordre", "place_order"),
    ],
)
def test_a_hint_goes_by_meaning_and_then_by_spelling(written, meant):
    assert suggest(written, NAMES) == f"did you mean '{meant}'?"
