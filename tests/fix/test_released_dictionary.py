"""An engine that still has the dictionary of release 1.0.0 can read its reports."""

import pytest

from tests.fix.market import mass_quote, order, replace, rfq
from tests.fix.strategies import HEDGED
from tests.support import released

WRITE_DICTIONARY = "from flexengine.fix.dictionary import dictionary_xml; print(dictionary_xml())"


async def test_a_session_that_uses_nothing_new_is_sent_no_new_tag(market, maker, tmp_path):
    """The exception is the flag on an indicative opening price, which this day does not have."""
    quickfix = pytest.importorskip("quickfix")
    (tmp_path / "old.xml").write_text(released.run(WRITE_DICTIONARY))
    dictionary = quickfix.DataDictionary(str(tmp_path / "old.xml"))
    house = await market.client("house")
    await maker.ask("MarketDataRequest", "262=m|263=1|264=0")
    await maker.ask("QuoteRequest", rfq("r"))
    await maker.ask("MassQuote", mass_quote("q"))
    await maker.ask("NewOrderSingle", order("a", quantity=30))
    await market.order("ranch", "s", "sell", 10, "2.5")
    await market.do("official", "bust_trade", trade=1)
    await maker.ask("OrderCancelReplaceRequest", replace("a", "b"))
    await market.open(HEDGED)
    await market.order("maker", "hedged", "buy", 20, "1", HEDGED)
    await market.order("ranch", "hedged", "sell", 20, "1", HEDGED)
    await market.do("official", "bust_trade", trade=2)
    await market.do("clearing", "set_settlement", future="LEG27", price=230)
    await market.wait(hours=24)

    for client in (maker, house):
        await client.unread()
        assert {"8", "AE", "f", "h"} <= {message["MsgType"] for message in client.heard}
        for message in client.heard:
            text = repr(message).replace("|", "\x01") + "\x01"
            dictionary.validate(quickfix.Message(text, dictionary, True))
