"""Outbound fields as bytes."""

from decimal import Decimal

import pytest

from flexengine.fix.codec.encoding import encode_body


def test_encoding_keeps_group_order_and_writes_no_exponent():
    entry = {"MDEntrySize": 0, "MDEntryPx": Decimal("1E+2"), "Symbol": "X", "MDUpdateAction": 2}
    body = encode_body("MarketDataIncrementalRefresh", {"NoMDEntries": [entry], "MDReqID": None})
    assert body.replace(b"\x01", b"|") == b"268=1|279=2|55=X|270=100|271=0|"


def test_text_cannot_forge_a_field():
    assert encode_body("Logout", {"Text": "a\x0144=1 €"}) == b"58=a 44=1 \\u20ac\x01"


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ({"Text": "{0}", "Price": Decimal("1E+2"), "OrderID": 7}, b"37=7|44=100|58={0}|"),
        ({"Text": "", "Price": None, "OrderID": "a="}, b"37=a=|"),
        ({"CopyMsgIndicator": True, "CumQty": 0}, b"14=0|797=Y|"),
    ],
)
def test_encoding_orders_fields_by_tag_and_leaves_out_empty_ones(body, expected):
    assert encode_body("ExecutionReport", body).replace(b"\x01", b"|") == expected
