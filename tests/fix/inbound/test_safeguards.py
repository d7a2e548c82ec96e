"""A price that a safeguard doubts is refused, and then taken when it comes with Confirm (9776)."""

import pytest

from tests.fix.market import order, reason, replace, rfq
from tests.support.desk import CALL
from tests.support.venues import history, types

VOICE_TRADE = f"571=v|570=N|55={CALL}|32=10|31=25|75=20270112|60=NOW|552=2|54=1|37=x|54=2|1=ranch"


@pytest.mark.parametrize(
    ("name", "fields"),
    [
        ("NewOrderSingle", order("slip", price="25")),
        ("OrderCancelReplaceRequest", replace("resting", "slip", price="25")),
        ("Quote", f"117=slip|55={CALL}|132=25|134=10|"),
        ("MassQuote", f"117=slip|296=1|302=s|295=1|299=1|55={CALL}|132=25|134=10|"),
        ("QuoteRequest", rfq("slip", "54=1|38=10|44=25|")),
        ("QuoteRequest", rfq("slip", "54=1|38=10|9775=25|")),
        ("QuoteResponse", "693=slip|694=1|131=asked|54=1|44=25|"),
        ("TradeCaptureReport", VOICE_TRADE + "|"),
    ],
)
async def test_a_slipped_decimal_needs_confirming(start, name, fields):
    market = await start(safeguards=True)
    await market.open()
    await market.order("maker", "resting", "buy", 10, "2")
    await market.do("maker", "submit_rfq", id="asked", series=CALL, quantity=10)
    maker = await market.client("maker")
    [refusal] = await maker.ask(name, fields)
    assert reason(refusal) == "needs_confirmation"
    assert "$100,000" in refusal["Text"]
    assert "Confirm (9776)" in refusal["Text"]

    before = market.venue.seq
    await maker.ask(name, fields + "9776=Y")
    events = await history(market.venue, after=before)
    assert events
    assert "rejected" not in types(events)
